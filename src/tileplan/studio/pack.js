// The list of the pack's levels, the menu of their titles, and the buttons that add, copy, delete and reorder them.
const packList = {
  frame: byId("level-frame"),
  // For each level's id: its `item` in the list, its `option` in the menu, and the `level` and `label` that they show.
  rows: new Map(),
  // Laying out a long list is slow, so only the rows in view and this many on each side are shown.
  MARGIN_ROWS: 5,
  ROW_PIXELS: 68,
  // How far the list is scrolled. Asking the browser for that would make it lay out the page.
  scrollTop: 0,
  // Pictures are drawn once the list has neither changed nor scrolled for this long.
  PICTURE_MILLISECONDS: 150,
  // The rows that are shown.
  visible: new Set(),
  pictureTimer: new Debouncer(() => packList.drawPictures()),
  shownLevels: null,
  selectedRow: null,

  show() {
    const { levels, index, view } = editor;
    byId("pack").hidden = levels.length === 1 && !view.can_add_levels;
    byId("others").hidden = levels.length === 1;
    byId("level-count").textContent = formatCount(levels.length, "level");
    byId("add-level").disabled = !view.can_add_levels;
    byId("move-up").disabled = index === 0;
    byId("move-down").disabled = index === levels.length - 1;
    byId("delete-level").disabled = byId("sort").disabled = levels.length === 1;
    const hasNewLevels = levels !== this.shownLevels;
    if (hasNewLevels) this.updateRows(levels);

    const row = this.rows.get(editor.draft.selected);
    if (byId("others").selectedIndex !== index && !editor.isBusy) byId("others").selectedIndex = index;
    if (row !== this.selectedRow?.row || index !== this.selectedRow.index) {
      if (this.selectedRow) this.selectedRow.row.item.ariaCurrent = null;
      row.item.ariaCurrent = "true";
      this.selectedRow = { row, index };
      const top = index * this.ROW_PIXELS;
      this.frame.scrollTop = Math.min(
        top,
        Math.max(this.frame.scrollTop, top + this.ROW_PIXELS - this.frame.clientHeight),
      );
    }
    if (hasNewLevels) this.updateVisible();
  },

  // Touches only the rows that have changed, so that an edit in a long list is as quick as in a short one.
  updateRows(levels) {
    const [old, ids] = [this.shownLevels ?? [], new Set(levels.map(({ id }) => id))];
    if (levels.length !== old.length) byId("levels").style.height = `${levels.length * this.ROW_PIXELS}px`;
    this.shownLevels = levels;
    for (const { id } of old.filter(({ id }) => !ids.has(id))) {
      const row = this.rows.get(id);
      this.rows.delete(id);
      row.item.remove();
      row.option.remove();
    }
    let next = null;
    for (const [index, level] of [...levels.entries()].reverse()) {
      const row = this.rows.get(level.id) ?? this.makeRow(level.id);
      if (!row.item.isConnected || row.item.nextSibling !== (next?.item ?? null)) {
        byId("levels").insertBefore(row.item, next?.item ?? null);
        byId("others").insertBefore(row.option, next?.option ?? null);
      }
      const label = `${index + 1}: ${level.title || "Untitled"}`;
      if (row.label !== label) row.option.textContent = row.title.textContent = row.label = label;
      if (row.level !== level) {
        row.level = level;
        this.showResult(row);
      }
      next = row;
    }
  },

  makeRow(id) {
    const item = byId("level-row").content.firstElementChild.cloneNode(true);
    const [picture, title, result] = item.firstElementChild.children;
    const row = { item, picture, title, result, option: new Option("", id) };
    item.dataset.id = id;
    this.rows.set(id, row);
    return row;
  },

  showResult({ level, result }) {
    const { text = "…", isBad = false } = costs.get(level) ?? {};
    Object.assign(result, { textContent: text, className: isBad ? "fault" : "" });
  },

  updateVisible() {
    const first = Math.max(0, Math.floor(this.scrollTop / this.ROW_PIXELS) - this.MARGIN_ROWS);
    const count = Math.ceil(innerHeight / this.ROW_PIXELS) + 2 * this.MARGIN_ROWS;
    const rows = this.shownLevels.slice(first, first + count).map(({ id }) => this.rows.get(id));
    const visible = new Set(rows);
    for (const row of [...this.visible].filter((row) => !visible.has(row))) {
      row.item.hidden = true;
      row.picture.removeAttribute("style");
      row.drawnLevel = null;
    }
    rows.forEach(({ item }, index) => {
      item.hidden = false;
      item.style.top = `${(first + index) * this.ROW_PIXELS}px`;
    });
    this.visible = visible;
    this.pictureTimer.request(this.PICTURE_MILLISECONDS);
  },

  async drawPictures() {
    const { version } = rules;
    const isOutdated = (row) => row.drawnLevel !== row.level || row.rulesVersion !== version;
    // The selected level's picture is that of the board.
    const { panel, level: viewed, isStale } = editor.view;
    for (const row of this.visible) {
      if (row.level !== viewed || !panel || isStale || !isOutdated(row)) continue;
      const [width, height] = [panel.columns, panel.rows].map((axis) => axis.length * panel.pitch);
      this.showPicture(row, { svg: panel.svg, width, height }, version);
    }
    const rows = [...this.visible].filter(isOutdated);
    const levels = rows.map(({ level }) => level);
    // A picture that cannot be had now is asked for again after the next change or scroll.
    const answer = rows.length && (await callServer("thumbnails", { levels }).catch(() => null));
    rows.forEach((row, index) => {
      if (answer && row.level === levels[index] && this.visible.has(row))
        this.showPicture(row, answer.pictures[index], version);
    });
  },

  showPicture(row, { svg, width, height }, rulesVersion) {
    Object.assign(row, { drawnLevel: row.level, rulesVersion });
    // As an image, the picture adds nothing to the work of drawing each later frame of the page.
    const attributes = `xmlns="${board.svg.namespaceURI}" class="drawing" viewBox="0 0 ${width} ${height}"`;
    const image = `<svg ${attributes}><style>${byId("drawing-style").textContent}</style>${svg}</svg>`;
    row.picture.style.backgroundImage = svg && `url("data:image/svg+xml,${encodeURIComponent(image)}")`;
  },

  // Gives the pack these levels, and selects one of them.
  arrange(levels, selected) {
    if (levels.length > settings.most_levels) throw new Error(`A file holds at most ${settings.most_levels} levels.`);
    const pack = arrangeLevels(editor.draft.pack, levels);
    pack.levels.forEach((level, index) => costs.share(levels[index], level));
    editor.change({ pack, selected: selected.id });
  },

  insertAfterSelected(document) {
    const level = { ...document, id: makeId(), gap: null };
    costs.share(document, level);
    this.arrange(editor.levels.toSpliced(editor.index + 1, 0, level), level);
  },
};

Object.assign(editor.handlers, {
  async addLevel() {
    const { pack } = await callServer("new", { game: editor.level.game });
    packList.insertAfterSelected(pack.levels[0]);
    editor.draft.mode = "draw";
  },

  copyLevel() {
    packList.insertAfterSelected(editor.level);
  },

  deleteLevel() {
    const levels = editor.levels.toSpliced(editor.index, 1);
    if (levels.length) packList.arrange(levels, levels[editor.index] ?? levels.at(-1));
  },

  moveLevel({ by }) {
    const { levels, level, index } = editor;
    if (levels[index + by]) packList.arrange(levels.with(index, levels[index + by]).with(index + by, level), level);
  },

  // Puts the cheapest level first. A level whose cost is not known keeps its place.
  sortLevels() {
    const getCost = (level) => costs.get(level)?.cost;
    const hasCost = (level) => getCost(level) !== undefined;
    const sorted = editor.levels.filter(hasCost).sort((one, other) => getCost(one) - getCost(other));
    const others = editor.levels.length - sorted.length;
    packList.arrange(
      editor.levels.map((level) => (hasCost(level) ? sorted.shift() : level)),
      editor.level,
    );
    if (others) notify(`${formatCount(others, "level")} without a known cost stayed in place.`);
  },
});

for (const [id, command] of Object.entries({
  "add-level": { type: "addLevel" },
  "copy-level": { type: "copyLevel" },
  "delete-level": { type: "deleteLevel" },
  "move-up": { type: "moveLevel", by: -1 },
  "move-down": { type: "moveLevel", by: 1 },
  sort: { type: "sortLevels" },
})) {
  byId(id).addEventListener("click", () => editor.run({ ...command }));
}
packList.frame.addEventListener("scroll", () => {
  packList.scrollTop = packList.frame.scrollTop;
  packList.updateVisible();
});
addEventListener("resize", () => packList.shownLevels && packList.updateVisible());
packList.frame.addEventListener("click", ({ target }) => {
  const id = target.closest("li")?.dataset.id;
  if (id) editor.run({ type: "select", id });
});
byId("others").addEventListener("change", ({ target }) => {
  editor.run({ type: "select", id: target.value });
  board.focus();
});
