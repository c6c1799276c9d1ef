"use strict";
const byId = (id) => document.getElementById(id);

// Shows a board whole if its cells stay large enough to read, and otherwise the part around a spot.
class Camera {
  static SMALLEST_SCALE = 2 / 3;

  constructor(svg, toggle) {
    this.svg = svg;
    this.toggle = toggle;
    this.corner = [0, 0];
    this.isWhole = false;
    toggle.addEventListener("click", () => {
      this.isWhole = !this.isWhole;
      this.look(this.size, this.spot);
    });
    new ResizeObserver(() => this.size && this.look(this.size, this.spot)).observe(svg.parentElement);
  }

  look(size, spot) {
    [this.size, this.spot] = [size, spot];
    this.svg.style.aspectRatio = `${size[0]} / ${size[1]}`;
    this.svg.style.maxWidth = `${size[0] * 1.6}px`;
    this.svg.style.minHeight = `min(${size[1] * Camera.SMALLEST_SCALE}px, 40vh)`;
    const { width, height } = this.svg.getBoundingClientRect();
    const room = [width, height].map((pixels) => pixels / Camera.SMALLEST_SCALE);
    const fits = !spot || size.every((side, axis) => side <= room[axis] + 1);
    this.toggle.hidden = fits;
    this.toggle.textContent = this.isWhole ? "Follow the player" : "Whole board";
    const seen = size.map((side, axis) => (fits || this.isWhole ? side : Math.min(side, room[axis])));
    // It stands still until the spot nears an edge.
    this.corner = this.corner.map((start, axis) => {
      const [at, span] = [spot?.[axis] ?? 0, seen[axis]];
      const near = Math.min(Math.max(start, at - span * 0.7), at - span * 0.3);
      return Math.max(0, Math.min(near, size[axis] - span));
    });
    this.svg.setAttribute("viewBox", [...this.corner, ...seen].join(" "));
  }
}

// Fills a list with a plan's runs, and marks the one that the next move belongs to.
function listSteps(list, runs, made, jump) {
  const signature = JSON.stringify(runs);
  if (list.dataset.runs !== signature) {
    list.dataset.runs = signature;
    list.replaceChildren();
    for (const { text, start } of runs) {
      const button = list.appendChild(document.createElement("li")).appendChild(document.createElement("button"));
      button.textContent = text;
      button.tabIndex = -1;
      button.addEventListener("click", () => jump(start));
    }
  }
  runs.forEach(({ start, end }, index) => {
    const item = list.children[index];
    item.classList.toggle("done", end <= made);
    item.ariaCurrent = start <= made && made < end ? "step" : null;
    if (item.ariaCurrent) list.scrollTop = item.offsetTop - list.clientHeight / 2;
  });
  list.hidden = runs.length === 0;
}
