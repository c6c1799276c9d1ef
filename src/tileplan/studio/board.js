// The server's picture, with marks and a cursor over it. It knows cells, and no game.
const board = {
  svg: byId("board"),
  camera: new Camera(byId("board"), byId("zoom")),
  panel: null,

  show(panel) {
    if (panel.svg !== this.panel?.svg) byId("picture").innerHTML = panel.svg;
    this.panel = panel;
    this.camera.look([panel.columns.length * panel.pitch, panel.rows.length * panel.pitch], panel.focus);
  },

  // Each mark has a `topic`, which says how it looks, and `cells`.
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

  // Puts a frame around a cell, or a dot in its corner. False if the cell is not on show.
  place(shape, [x, y]) {
    const { columns, rows, pitch } = this.panel;
    const [column, row] = [columns.indexOf(x), rows.indexOf(y)];
    const [left, top] = [column, row].map((index) => (index + 0.5) * pitch - 22);
    const attributes = { x: left, y: top, width: 44, height: 44, rx: 4, cx: left + 7, cy: top + 7, r: 4.5 };
    for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
    return column >= 0 && row >= 0;
  },

  cellUnder(event) {
    if (!this.panel) return null;
    const { columns, rows, pitch } = this.panel;
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    const cell = [columns[Math.floor(x / pitch)], rows[Math.floor(y / pitch)]];
    return cell.every(Number.isInteger) ? cell : null;
  },
};

const ARROW_KEYS = { ArrowUp: ["u", 0, -1], ArrowDown: ["d", 0, 1], ArrowLeft: ["l", -1, 0], ArrowRight: ["r", 1, 0] };
