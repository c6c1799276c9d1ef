// Painting, by mouse, touch or keyboard, and the other edits.
const draw = {
  KEYS: "On the board, the arrows move the cursor, and Space or a piece's sign paints. Shift copies a piece that would move. Ctrl+Z undoes.",
  LONGEST_BATCH: 64,
  cursor: [0, 0],
  stroke: null,
  filling: new Newest(),

  get brush() {
    const { brushes } = desk.view;
    return brushes.find(({ name }) => name === desk.kept.brush) ?? brushes[Math.min(1, brushes.length - 1)];
  },

  show() {
    const { panel, brushes, free_cells: free } = desk.view;
    board.show(panel);
    this.moveCursor(this.cursor);
    const signature = JSON.stringify(brushes);
    if (byId("brushes").dataset.signature !== signature) {
      byId("brushes").dataset.signature = signature;
      byId("brushes").replaceChildren(...brushes.map((brush) => this.button(brush)));
    }
    this.pick(this.brush);
    byId("width").value = panel.columns.length;
    byId("height").value = panel.rows.length;
    byId("fill").disabled = !free;
  },

  button(brush) {
    const label = element("label", "", { title: brush.key && `Type ${brush.key}` });
    label.innerHTML = `<svg class="drawing" viewBox="0 0 48 48" aria-hidden="true">${brush.icon}</svg>`;
    const radio = element("input", "", { type: "radio", name: "brush", value: brush.name });
    radio.addEventListener("change", () => this.pick(brush));
    label.append(radio, brush.name);
    return label;
  },

  pick({ name }) {
    if (name !== this.brush.name) desk.remember({ brush: name });
    for (const radio of byId("brushes").querySelectorAll("input")) radio.checked = radio.value === name;
  },

  moveCursor([x, y]) {
    const { columns, rows, names } = desk.view.panel;
    const within = (value, axis) => Math.max(axis[0], Math.min(axis.at(-1), value));
    this.cursor = [within(x, columns), within(y, rows)];
    board.place(byId("cursor"), this.cursor);
    const [column, row] = [this.cursor[0] - columns[0], this.cursor[1] - rows[0]];
    byId("news").className = "quiet";
    byId("news").textContent = `Row ${row + 1}, column ${column + 1}: ${names[row][column]}`;
  },

  begin(cell, copies) {
    this.stroke = { game: desk.document.game, brush: this.brush.cell, copies: copies || null, waiting: [], last: cell };
    this.paint([cell]);
  },

  // A quick pointer skips cells, so the line to it is painted too.
  extend(cell) {
    const { last } = this.stroke;
    const steps = Math.max(...cell.map((value, axis) => Math.abs(value - last[axis])));
    const at = (step) => last.map((value, axis) => Math.round(value + ((cell[axis] - value) * step) / steps));
    this.stroke.last = cell;
    if (steps) this.paint(Array.from({ length: steps }, (_, index) => at(index + 1)));
  },

  // Cells that gather while the server is busy go in one request.
  paint(cells) {
    const { stroke } = this;
    stroke.waiting.push(...cells);
    this.moveCursor(cells.at(-1));
    const request = () => {
      const batch = stroke.waiting.splice(0, this.LONGEST_BATCH);
      const { game, brush, copies } = stroke;
      const isDue = batch.length && game === desk.document.game;
      return isDue && { document: desk.document, edit: "paint", cells: batch, brush, copies };
    };
    desk.change("edit", request, stroke);
  },

  // True if the key meant something.
  press({ key, shiftKey }) {
    const sign = key === "Delete" || key === "Backspace" ? desk.view.brushes[0].key : key;
    const like = (spell) => desk.view.brushes.find((brush) => spell(brush.key) === spell(sign));
    const brush = like((text) => text) ?? like((text) => text.toUpperCase());
    const isPlain = key === " " || key === "Enter";
    if (key in ARROW_KEYS) {
      const [, dx, dy] = ARROW_KEYS[key];
      this.moveCursor([this.cursor[0] + dx, this.cursor[1] + dy]);
    } else if (brush || isPlain) {
      if (brush) this.pick(brush);
      this.begin(this.cursor, isPlain && shiftKey);
      this.stroke = null;
    } else return false;
    byId("cursor").classList.add("typed");
    return true;
  },

  async fill() {
    const signal = this.filling.begin();
    const say = (text) => (byId("filled").textContent = text);
    const fields = { document: desk.document, cost: byId("cost").valueAsNumber, plans: byId("plans").valueAsNumber };
    byId("stop").hidden = false;
    say("Searching…");
    signal.addEventListener("abort", () => {
      byId("stop").hidden = true;
      say("");
    });
    try {
      const view = await ask("fill", fields, { signal, progress: (text) => say(`Searching: ${text}.`) });
      await desk.whenSettled(() => signal.aborted || desk.accept(view));
    } catch (error) {
      if (signal.aborted) return;
      this.filling.cancel();
      say(`Not filled: ${error.message}.`);
    }
  },
};

board.svg.addEventListener("pointerdown", (event) => {
  const cell = board.cellUnder(event);
  if (!isDrawing() || !cell || event.button !== 0) return;
  board.svg.setPointerCapture(event.pointerId);
  byId("cursor").classList.remove("typed");
  draw.begin(cell, event.shiftKey);
});
board.svg.addEventListener("pointermove", (event) => {
  const cell = board.cellUnder(event);
  if (isDrawing() && draw.stroke && cell && event.isPrimary) draw.extend(cell);
});
board.svg.addEventListener("lostpointercapture", () => (draw.stroke = null));

for (const side of ["width", "height"]) {
  byId(side).addEventListener("change", ({ target }) => {
    const length = target.valueAsNumber;
    const request = () => {
      const { columns, rows } = desk.view.panel;
      return { document: desk.document, edit: "resize", width: columns.length, height: rows.length, [side]: length };
    };
    if (target.reportValidity()) desk.change("edit", request);
  });
}

function setHeader(changes, stroke) {
  desk.change("edit", () => ({ document: { ...desk.document, ...changes }, edit: "header" }), stroke);
}

byId("title").addEventListener("input", ({ target }) => setHeader({ title: target.value }, "title"));
byId("budget").addEventListener("input", ({ target }) => {
  if (target.reportValidity()) setHeader({ budget: target.value === "" ? null : target.valueAsNumber }, "budget");
});
byId("fit").addEventListener("click", () => setHeader({ budget: verdict.cost }));
byId("undo").addEventListener("click", () => desk.travel("past", "future"));
byId("redo").addEventListener("click", () => desk.travel("future", "past"));
byId("free").addEventListener("click", () => desk.change("edit", () => ({ document: desk.document, edit: "free" })));
byId("stop").addEventListener("click", () => draw.filling.cancel());
byId("filling").addEventListener("submit", (event) => {
  event.preventDefault();
  draw.fill();
});
