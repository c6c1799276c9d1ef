// Draw mode: painting by mouse, touch or keyboard, the size of the board, and the generator.
const draw = {
  KEY_HELP:
    "The arrows move the cursor, and Space or a piece's sign paints. Shift copies a piece that would move. Ctrl+Z undoes.",
  MAX_CELLS_PER_REQUEST: 64,
  cursor: [0, 0],
  // The drag that is in progress: its undo `group`, its `brush`, its `last` cell, and whether it `hasPainted`.
  stroke: null,
  // The request that has the generator fill the free cells, and the level that it is about.
  filling: new LatestOnly(),
  levelBeingFilled: null,

  // The selected brush. The default is the second, since the first one, usually floor, serves as the eraser.
  get brush() {
    const { brushes } = editor.view;
    return brushes.find(({ name }) => name === editor.draft.brush) ?? brushes[Math.min(1, brushes.length - 1)];
  },

  show() {
    const { panel, brushes, free_cells: free } = editor.view;
    board.show(panel);
    this.moveCursor(this.cursor);
    const signature = JSON.stringify(brushes);
    if (byId("brushes").dataset.signature !== signature) {
      byId("brushes").dataset.signature = signature;
      byId("brushes").replaceChildren(...brushes.map((brush) => this.makeButton(brush)));
    }
    this.selectBrush(this.brush);
    if (!editor.isBusy) {
      showInField(byId("width"), panel.columns.length);
      showInField(byId("height"), panel.rows.length);
    }
    byId("fill").disabled = !free;
  },

  makeButton(brush) {
    const label = makeElement("label", "", { title: brush.key && `Type ${brush.key}` });
    label.innerHTML = `<svg class="drawing" viewBox="0 0 48 48" aria-hidden="true">${brush.icon}</svg>`;
    // The arrow keys belong to the board. So the buttons have no common name, which lets Tab reach each of them.
    const radio = makeElement("input", "", { type: "radio", value: brush.name });
    radio.addEventListener("change", () => this.selectBrush(brush));
    label.append(radio, brush.name);
    return label;
  },

  selectBrush({ name }) {
    if (name !== this.brush.name) editor.save({ brush: name });
    for (const radio of byId("brushes").querySelectorAll("input")) radio.checked = radio.value === name;
  },

  moveCursor([x, y]) {
    const { columns, rows, names } = editor.view.panel;
    const clamp = (value, axis) => Math.max(axis[0], Math.min(axis.at(-1), value));
    this.cursor = [clamp(x, columns), clamp(y, rows)];
    board.place(byId("cursor"), this.cursor);
    const [column, row] = [this.cursor[0] - columns[0], this.cursor[1] - rows[0]];
    byId("news").className = "quiet";
    byId("news").textContent = `Row ${row + 1}, column ${column + 1}: ${names[row][column]}`;
  },

  // Starts a stroke at a cell. With `copies`, painting a unique piece, such as the player, also leaves the old one.
  startStroke(cell, copies) {
    this.stroke = { group: makeId(), brush: this.brush, copies: copies || null, last: cell, hasPainted: false };
  },

  // Paints the whole line from the stroke's last cell to this one, since a quick pointer skips cells.
  extendStroke(cell) {
    const { last, hasPainted } = this.stroke;
    const steps = Math.max(...cell.map((value, axis) => Math.abs(value - last[axis])));
    if (!steps) return;
    const cellAt = (step) => last.map((value, axis) => Math.round(value + ((cell[axis] - value) * step) / steps));
    this.stroke.last = cell;
    this.paint(Array.from({ length: steps + 1 }, (_, step) => cellAt(step)).slice(hasPainted ? 1 : 0));
  },

  endStroke() {
    if (this.stroke && !this.stroke.hasPainted && isDrawing()) this.paint([this.stroke.last]);
    this.stroke = null;
  },

  // Takes the stroke back, since it was the beginning of a gesture with two fingers.
  cancelStroke() {
    if (this.stroke?.hasPainted) editor.run({ type: "cancel", group: this.stroke.group });
    this.stroke = null;
  },

  // Adds cells to the stroke. A unique piece is only carried along, and lands on the last of them.
  paint(cells) {
    const { group, brush, copies } = Object.assign(this.stroke, { hasPainted: true });
    this.moveCursor(cells.at(-1));
    const waiting = editor.waitingCommand;
    if (!brush.is_unique && waiting?.group === group && waiting.fields.cells.length < this.MAX_CELLS_PER_REQUEST) {
      waiting.fields.cells.push(...cells); // cells that pile up while the server is busy are sent together
      editor.save();
    } else {
      const fields = { edit: "paint", cells: brush.is_unique ? cells.slice(-1) : cells, brush: brush.cell, copies };
      editor.run({ type: "edit", fields, group, restartsGroup: brush.is_unique });
    }
  },

  // Moves the cursor or paints, and returns whether the key has a meaning here.
  handleKey({ key, shiftKey }) {
    const { brushes } = editor.view;
    const sign = key === "Delete" || key === "Backspace" ? brushes[0].key : key;
    const brush =
      brushes.find((each) => each.key === sign) ??
      brushes.find((each) => each.key.toUpperCase() === sign.toUpperCase());
    const usesCurrentBrush = key === " " || key === "Enter";
    if (key in ARROW_KEYS) {
      const [, dx, dy] = ARROW_KEYS[key];
      this.moveCursor([this.cursor[0] + dx, this.cursor[1] + dy]);
      board.reveal(board.locate(this.cursor));
    } else if (brush || usesCurrentBrush) {
      if (brush) this.selectBrush(brush);
      this.startStroke(this.cursor, usesCurrentBrush && shiftKey);
      this.endStroke();
    } else return false;
    byId("cursor").classList.add("typed");
    return true;
  },

  // Asks the generator to fill the free cells.
  async fill() {
    await editor.settle();
    this.stopFilling();
    const signal = this.filling.start();
    const level = (this.levelBeingFilled = editor.level);
    const fields = { document: level, cost: byId("cost").valueAsNumber, plans: byId("plans").valueAsNumber };
    const showStatus = (text) => (byId("filled").textContent = text);
    byId("stop").hidden = false;
    showStatus("Searching…");
    try {
      const view = await callServer("fill", fields, {
        signal,
        onProgress: (text) => showStatus(`Searching: ${text}.`),
      });
      editor.run({ type: "fill", level, view, isTransient: true });
    } catch (error) {
      if (signal.aborted) return;
      byId("stop").hidden = true;
      showStatus(toSentence(`Not filled: ${error.message}`));
    }
  },

  // Stops the generator, and clears what it last said.
  stopFilling() {
    this.filling.cancel();
    this.levelBeingFilled = null;
    byId("stop").hidden = true;
    byId("filled").textContent = "";
  },
};

editor.handlers.fill = ({ level, view }) => {
  if (level === editor.level) editor.acceptView(view);
};

board.svg.addEventListener("pointerdown", (event) => {
  const cell = board.findCellAt(event);
  if (!isDrawing() || !cell || event.button !== 0 || fingers.points.size > 1) return;
  board.svg.setPointerCapture(event.pointerId);
  byId("cursor").classList.remove("typed");
  draw.startStroke(cell, event.shiftKey);
  // A finger paints only once it moves on or lifts, since a second finger may be about to follow.
  if (event.pointerType !== "touch") draw.paint([cell]);
});
board.svg.addEventListener("pointermove", (event) => {
  const cell = draw.stroke && isDrawing() && event.isPrimary && board.findCellAt(event);
  if (cell) draw.extendStroke(cell);
});
board.svg.addEventListener("pointerup", () => draw.endStroke());
board.svg.addEventListener("lostpointercapture", () => (draw.stroke = null));

for (const side of ["width", "height"]) {
  const field = byId(side);
  let isUnconfirmed = false;
  field.addEventListener("input", () => (isUnconfirmed = true));
  field.addEventListener("change", () => {
    isUnconfirmed = false;
    if (field.reportValidity()) editor.run({ type: "edit", fields: { edit: "resize", [side]: field.valueAsNumber } });
  });
  // The browser's own undo would only put the old number back, and leave the board as it is.
  field.addEventListener("keydown", (event) => {
    const command = findHistoryCommand(event);
    if (!command || isUnconfirmed) return;
    event.preventDefault();
    board.focus();
    editor.run({ type: command });
  });
}

byId("free").addEventListener("click", () => editor.run({ type: "edit", fields: { edit: "free" } }));
byId("stop").addEventListener("click", () => draw.stopFilling());
byId("filling").addEventListener("submit", (event) => {
  event.preventDefault();
  draw.fill();
});
