// Draw mode: painting by mouse, touch or keyboard, the other edits, and the generator.
const draw = {
  KEY_HELP: "On the board, the arrows move the cursor, and Space or a piece's sign paints. Shift copies a piece that would move. Ctrl+Z undoes.",
  MAX_CELLS_PER_REQUEST: 64,
  cursor: [0, 0],
  // The drag that is in progress: its brush, its last cell, and the cells that have not been sent yet.
  stroke: null,
  // "width" or "height" while the user is typing in that box.
  sideBeingTyped: null,
  // The request that has the generator fill the free cells.
  filling: new LatestOnly(),

  // The selected brush. The default is the second, since the first one, usually floor, serves as the eraser.
  get brush() {
    const { brushes } = editor.view;
    return brushes.find(({ name }) => name === editor.state.brush) ?? brushes[Math.min(1, brushes.length - 1)];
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
    // The answer to an earlier edit may arrive while a size is being typed, and must not overwrite it.
    for (const [side, cells] of [["width", panel.columns], ["height", panel.rows]]) {
      if (side !== this.sideBeingTyped) byId(side).value = cells.length;
    }
    byId("fill").disabled = !free;
  },

  makeButton(brush) {
    const label = makeElement("label", "", { title: brush.key && `Type ${brush.key}` });
    label.innerHTML = `<svg class="drawing" viewBox="0 0 48 48" aria-hidden="true">${brush.icon}</svg>`;
    const radio = makeElement("input", "", { type: "radio", name: "brush", value: brush.name });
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
    this.stroke = { game: editor.document.game, brush: this.brush.cell, copies: copies || null, unsent: [], last: cell };
    this.paint([cell]);
  },

  // Paints the whole line from the stroke's last cell to this one, since a quick pointer skips cells.
  extendStroke(cell) {
    const { last } = this.stroke;
    const steps = Math.max(...cell.map((value, axis) => Math.abs(value - last[axis])));
    const cellAt = (step) => last.map((value, axis) => Math.round(value + ((cell[axis] - value) * step) / steps));
    this.stroke.last = cell;
    if (steps) this.paint(Array.from({ length: steps }, (_, index) => cellAt(index + 1)));
  },

  // Adds cells to the stroke. Those that pile up while the server is busy are sent in batches.
  paint(cells) {
    const { stroke } = this;
    stroke.unsent.push(...cells);
    this.moveCursor(cells.at(-1));
    const makeFields = () => {
      const batch = stroke.unsent.splice(0, this.MAX_CELLS_PER_REQUEST);
      const { game, brush, copies } = stroke;
      if (!batch.length || game !== editor.document.game) return null;
      return { document: editor.document, edit: "paint", cells: batch, brush, copies };
    };
    editor.change("edit", makeFields, stroke);
  },

  // Moves the cursor or paints, and returns whether the key has a meaning here.
  handleKey({ key, shiftKey }) {
    const sign = key === "Delete" || key === "Backspace" ? editor.view.brushes[0].key : key;
    const { brushes } = editor.view;
    const brush =
      brushes.find((each) => each.key === sign) ?? brushes.find((each) => each.key.toUpperCase() === sign.toUpperCase());
    const usesCurrentBrush = key === " " || key === "Enter";
    if (key in ARROW_KEYS) {
      const [, dx, dy] = ARROW_KEYS[key];
      this.moveCursor([this.cursor[0] + dx, this.cursor[1] + dy]);
    } else if (brush || usesCurrentBrush) {
      if (brush) this.selectBrush(brush);
      this.startStroke(this.cursor, usesCurrentBrush && shiftKey);
      this.stroke = null;
    } else return false;
    byId("cursor").classList.add("typed");
    return true;
  },

  // Asks the generator to fill the free cells.
  async fill() {
    const signal = this.filling.start();
    const showStatus = (text) => (byId("filled").textContent = text);
    const fields = { document: editor.document, cost: byId("cost").valueAsNumber, plans: byId("plans").valueAsNumber };
    byId("stop").hidden = false;
    showStatus("Searching…");
    signal.addEventListener("abort", () => {
      byId("stop").hidden = true;
      showStatus("");
    });
    try {
      const view = await callServer("fill", fields, { signal, onProgress: (text) => showStatus(`Searching: ${text}.`) });
      await editor.enqueue(() => {
        if (!signal.aborted) editor.accept(view);
      });
    } catch (error) {
      if (signal.aborted) return;
      this.filling.cancel();
      showStatus(`Not filled: ${error.message}.`);
    }
  },
};

board.svg.addEventListener("pointerdown", (event) => {
  const cell = board.findCellAt(event);
  if (!isDrawing() || !cell || event.button !== 0) return;
  board.svg.setPointerCapture(event.pointerId);
  byId("cursor").classList.remove("typed");
  draw.startStroke(cell, event.shiftKey);
});
board.svg.addEventListener("pointermove", (event) => {
  const cell = board.findCellAt(event);
  if (isDrawing() && draw.stroke && cell && event.isPrimary) draw.extendStroke(cell);
});
board.svg.addEventListener("lostpointercapture", () => (draw.stroke = null));

for (const side of ["width", "height"]) {
  byId(side).addEventListener("input", () => (draw.sideBeingTyped = side));
  byId(side).addEventListener("blur", () => (draw.sideBeingTyped = null));
  byId(side).addEventListener("change", ({ target }) => {
    draw.sideBeingTyped = null;
    const length = target.valueAsNumber;
    const makeFields = () => {
      const { columns, rows } = editor.view.panel;
      return { document: editor.document, edit: "resize", width: columns.length, height: rows.length, [side]: length };
    };
    if (target.reportValidity()) editor.change("edit", makeFields);
  });
}

// Changes the title or the budget.
function setHeader(changes, undoGroup) {
  editor.change("edit", () => ({ document: { ...editor.document, ...changes }, edit: "header" }), undoGroup);
}

byId("title").addEventListener("input", ({ target }) => setHeader({ title: target.value }, "title"));
byId("budget").addEventListener("input", ({ target }) => {
  if (target.reportValidity()) setHeader({ budget: target.value === "" ? null : target.valueAsNumber }, "budget");
});
byId("fit").addEventListener("click", () => setHeader({ budget: verdict.cost }));
byId("undo").addEventListener("click", () => editor.undo());
byId("redo").addEventListener("click", () => editor.redo());
byId("free").addEventListener("click", () => editor.change("edit", () => ({ document: editor.document, edit: "free" })));
byId("stop").addEventListener("click", () => draw.filling.cancel());
byId("filling").addEventListener("submit", (event) => {
  event.preventDefault();
  draw.fill();
});
