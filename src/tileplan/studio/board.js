// The board: the server's picture, with marks and a cursor over it, in a frame that zooms and scrolls. This code
// knows about cells, but about no game.
const board = {
  // The scales are in pixels for each unit of the SVG. A cell has 48 units.
  LARGEST_FITTED_SCALE: 1.6,
  LARGEST_SCALE: 2.5,
  // In play, a board that would be smaller than this is not shown whole, and the view follows the player.
  SMALLEST_PLAYED_SCALE: 0.4,
  ZOOM_FACTOR: 1.5,
  svg: byId("board"),
  frame: byId("frame"),
  // The picture with its coordinates. `Panel` in views/panel.py describes the fields.
  panel: null,
  // The scale that the user has chosen, or null.
  chosenScale: null,
  scale: 1,

  // Shows a picture, or nothing if `panel` is null.
  show(panel) {
    if (panel === this.panel) return;
    if (panel?.svg !== this.panel?.svg) byId("picture").innerHTML = panel?.svg ?? "";
    this.panel = panel;
    this.layOut();
    if (panel?.focus) this.reveal(panel.focus);
  },

  layOut() {
    const { columns, rows, pitch, focus } = this.panel ?? { columns: [0], rows: [0], pitch: 48 };
    const [width, height] = [columns, rows].map((axis) => Math.max(1, axis.length) * pitch);
    const room = this.frame.getBoundingClientRect();
    const fitted = Math.min((room.width - 1) / width, (room.height - 1) / height, this.LARGEST_FITTED_SCALE);
    const wanted = this.chosenScale ?? (focus ? this.SMALLEST_PLAYED_SCALE : 0);
    this.scale = Math.min(Math.max(wanted, fitted), this.LARGEST_SCALE);
    this.svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    Object.assign(this.svg.style, { width: `${width * this.scale}px`, height: `${height * this.scale}px` });
    byId("zoom-out").disabled = byId("zoom").disabled = this.scale <= fitted;
    byId("zoom-in").disabled = this.scale >= this.LARGEST_SCALE;
  },

  // Changes the scale by a factor. The board stays still under a point of the window, by default the frame's middle.
  zoom(factor, point = null) {
    const room = this.frame.getBoundingClientRect();
    const { x, y } = point ?? { x: room.x + room.width / 2, y: room.y + room.height / 2 };
    const before = this.svg.getBoundingClientRect();
    this.chosenScale = this.scale * factor;
    this.layOut();
    const after = this.svg.getBoundingClientRect();
    const growth = after.width / before.width;
    this.frame.scrollBy(after.x + (x - before.x) * growth - x, after.y + (y - before.y) * growth - y);
  },

  // Scrolls the board, and the page by what is left once the board has reached its edge.
  pan(dx, dy) {
    const { scrollTop } = this.frame;
    this.frame.scrollBy(dx, dy);
    const remaining = dy - (this.frame.scrollTop - scrollTop);
    if (Math.abs(remaining) >= 1) scrollBy(0, remaining);
  },

  // Scrolls if a point of the SVG is near an edge of the frame or beyond it.
  reveal([x, y]) {
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.frame;
    const follow = (start, at, span) => Math.min(Math.max(start, at - span * 0.75), at - span * 0.25);
    this.frame.scrollTo(
      follow(scrollLeft, x * this.scale, clientWidth),
      follow(scrollTop, y * this.scale, clientHeight),
    );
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

  // Returns the middle of a cell in the SVG, or null if the cell is not in the picture.
  locate([x, y]) {
    const { columns, rows, pitch } = this.panel;
    const indices = [columns.indexOf(x), rows.indexOf(y)];
    return indices.includes(-1) ? null : indices.map((index) => (index + 0.5) * pitch);
  },

  // Positions a rectangle to frame a cell, or a circle in the cell's corner. Returns whether the cell is shown.
  place(shape, cell) {
    const middle = this.locate(cell);
    if (!middle) return false;
    const [left, top] = middle.map((value) => value - 22);
    const attributes = { x: left, y: top, width: 44, height: 44, rx: 4, cx: left + 7, cy: top + 7, r: 4.5 };
    for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
    return true;
  },

  // Returns the coordinates of the visible cell under the pointer, or null.
  findCellAt({ clientX, clientY }) {
    const room = this.frame.getBoundingClientRect();
    if (!this.panel || clientX < room.left || clientX > room.right || clientY < room.top || clientY > room.bottom)
      return null;
    const { columns, rows, pitch } = this.panel;
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    const cell = [columns[Math.floor(x / pitch)], rows[Math.floor(y / pitch)]];
    return cell.every(Number.isInteger) ? cell : null;
  },

  focus() {
    this.svg.focus({ preventScroll: true });
  },
};

// The direction of each arrow key, with its step in x and in y.
const ARROW_KEYS = { ArrowUp: ["u", 0, -1], ArrowDown: ["d", 0, 1], ArrowLeft: ["l", -1, 0], ArrowRight: ["r", 1, 0] };

// The fingers on the frame. Two of them scroll and zoom, and so does one that is not painting.
const fingers = {
  // The last position of each finger, by its pointer's id.
  points: new Map(),
  // The result of `measure` that the board has last followed.
  last: undefined,
  // The distance that the fingers have scrolled since the first one came down. A tap scrolls next to nothing.
  travel: 0,

  get hasScrolled() {
    return this.travel > 10;
  },

  // Returns the middle of the fingers, and the distance between the first two, or 0 if there is only one.
  measure() {
    const [one, other = one] = this.points.values();
    return (
      one && {
        x: (one.x + other.x) / 2,
        y: (one.y + other.y) / 2,
        spread: Math.hypot(one.x - other.x, one.y - other.y),
      }
    );
  },

  press({ pointerId, pointerType, clientX, clientY }) {
    if (pointerType === "touch") this.points.set(pointerId, { x: clientX, y: clientY });
    this.last = this.measure();
    this.travel = this.points.size > 1 ? Infinity : 0;
    if (this.points.size > 1) draw.cancelStroke();
  },

  move({ pointerId, clientX, clientY }) {
    if (!this.points.has(pointerId)) return;
    this.points.set(pointerId, { x: clientX, y: clientY });
    // Each finger has an event of its own. Acting on one of them alone would turn a scroll into two zooms.
    requestAnimationFrame(() => this.follow());
  },

  lift({ pointerId }) {
    this.follow();
    this.points.delete(pointerId);
    this.last = this.measure();
  },

  follow() {
    const [before, after] = [this.last, this.measure()];
    this.last = after;
    if (!after || draw.stroke) return;
    this.travel += Math.hypot(before.x - after.x, before.y - after.y);
    board.pan(before.x - after.x, before.y - after.y);
    if (before.spread && after.spread !== before.spread) board.zoom(after.spread / before.spread, after);
  },
};

board.frame.addEventListener("pointerdown", (event) => fingers.press(event), { capture: true });
board.frame.addEventListener("pointermove", (event) => fingers.move(event));
for (const type of ["pointerup", "pointercancel"])
  addEventListener(type, (event) => fingers.lift(event), { capture: true });
board.frame.addEventListener("wheel", (event) => {
  if (!event.ctrlKey) return; // a pinch on a touchpad also arrives as Ctrl with the wheel
  event.preventDefault();
  board.zoom(Math.exp(-Math.max(-30, Math.min(30, event.deltaY)) / 100), { x: event.clientX, y: event.clientY });
});
byId("zoom-in").addEventListener("click", () => board.zoom(board.ZOOM_FACTOR));
byId("zoom-out").addEventListener("click", () => board.zoom(1 / board.ZOOM_FACTOR));
byId("zoom").addEventListener("click", () => board.zoom(0)); // the scale stops where the whole board fits
new ResizeObserver(() => board.layOut()).observe(board.frame, { box: "border-box" });
