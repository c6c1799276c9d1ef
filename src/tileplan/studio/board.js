// The board: the server's picture, with marks and a cursor over it. This code knows about cells, but about no game.
const board = {
  svg: byId("board"),
  camera: new Camera(byId("board"), byId("zoom")),
  // The picture with its coordinates. `Panel` in views/panel.py describes the fields.
  panel: null,

  show(panel) {
    if (panel.svg !== this.panel?.svg) byId("picture").innerHTML = panel.svg;
    this.panel = panel;
    this.camera.show([panel.columns.length * panel.pitch, panel.rows.length * panel.pitch], panel.focus);
  },

  // Replaces the marks on the board. Each mark has `cells`, and a `topic` that decides how it looks.
  mark(marks) {
    byId("marks").replaceChildren();
    for (const { topic, cells } of this.panel ? marks : []) {
      for (const cell of cells) {
        const shape = document.createElementNS(this.svg.namespaceURI, topic === "reach" ? "circle" : "rect");
        shape.classList.add(topic);
        if (this.place(shape, cell)) byId("marks").append(shape);
      }
    }
  },

  // Positions a rectangle to frame a cell, or a circle in the cell's corner. Returns whether the cell is in the picture.
  place(shape, [x, y]) {
    const { columns, rows, pitch } = this.panel;
    const [column, row] = [columns.indexOf(x), rows.indexOf(y)];
    const [left, top] = [column, row].map((index) => (index + 0.5) * pitch - 22);
    const attributes = { x: left, y: top, width: 44, height: 44, rx: 4, cx: left + 7, cy: top + 7, r: 4.5 };
    for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
    return column >= 0 && row >= 0;
  },

  // Returns the coordinates of the cell under the pointer, or null.
  findCellAt(event) {
    if (!this.panel) return null;
    const { columns, rows, pitch } = this.panel;
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    const cell = [columns[Math.floor(x / pitch)], rows[Math.floor(y / pitch)]];
    return cell.every(Number.isInteger) ? cell : null;
  },
};

// The direction of each arrow key, with its step in x and in y.
const ARROW_KEYS = { ArrowUp: ["u", 0, -1], ArrowDown: ["d", 0, 1], ArrowLeft: ["l", -1, 0], ArrowRight: ["r", 1, 0] };
