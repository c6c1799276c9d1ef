"use strict";
// The replay page and the studio share this script. It keeps the board and the walkthrough on the current move.
const byId = (id) => document.getElementById(id);

// Shows the whole board if its cells stay large enough to read, and otherwise the part around the player.
// The button `toggle` lets the user see the whole board anyway.
class Camera {
  static SMALLEST_SCALE = 2 / 3;

  constructor(svg, toggle) {
    this.svg = svg;
    this.toggle = toggle;
    this.corner = [0, 0];
    this.isWhole = false;
    toggle.addEventListener("click", () => {
      this.isWhole = !this.isWhole;
      this.show(this.size, this.focus);
    });
    new ResizeObserver(() => this.size && this.show(this.size, this.focus)).observe(svg.parentElement);
  }

  // Fits a board of `size` into the element, and keeps the point `focus` in view. Both are [x, y] in SVG's units.
  show(size, focus) {
    [this.size, this.focus] = [size, focus];
    this.svg.style.aspectRatio = `${size[0]} / ${size[1]}`;
    this.svg.style.maxWidth = `${size[0] * 1.6}px`;
    this.svg.style.minHeight = `min(${size[1] * Camera.SMALLEST_SCALE}px, 40vh)`;
    const { width, height } = this.svg.getBoundingClientRect();
    const room = [width, height].map((pixels) => pixels / Camera.SMALLEST_SCALE);
    const fits = !focus || size.every((side, axis) => side <= room[axis] + 1);
    this.toggle.hidden = fits;
    this.toggle.textContent = this.isWhole ? "Follow the player" : "Whole board";
    const visible = size.map((side, axis) => (fits || this.isWhole ? side : Math.min(side, room[axis])));
    // The view scrolls only when the focus comes near one of its edges.
    this.corner = this.corner.map((start, axis) => {
      const [at, span] = [focus?.[axis] ?? 0, visible[axis]];
      const scrolled = Math.min(Math.max(start, at - span * 0.7), at - span * 0.3);
      return Math.max(0, Math.min(scrolled, size[axis] - span));
    });
    this.svg.setAttribute("viewBox", [...this.corner, ...visible].join(" "));
  }
}

// Fills a list with the lines of a walkthrough, and marks the line that the next move belongs to.
// A click on a line calls `jump` with the number of moves before that line.
function listSteps(list, lines, movesMade, jump) {
  const signature = JSON.stringify(lines);
  if (list.dataset.runs !== signature) {
    list.dataset.runs = signature;
    list.replaceChildren();
    for (const { text, start } of lines) {
      const button = list.appendChild(document.createElement("li")).appendChild(document.createElement("button"));
      button.textContent = text;
      button.tabIndex = -1;
      button.addEventListener("click", () => jump(start));
    }
  }
  lines.forEach(({ start, end }, index) => {
    const item = list.children[index];
    item.classList.toggle("done", end <= movesMade);
    item.ariaCurrent = start <= movesMade && movesMade < end ? "step" : null;
    if (item.ariaCurrent) list.scrollTop = item.offsetTop - list.clientHeight / 2;
  });
  list.hidden = lines.length === 0;
}
