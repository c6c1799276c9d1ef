// Steps through the plans on the replay page. html.py writes the data, and follow.js is loaded first.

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

const { plans, groups, pictures, statuses } = JSON.parse(byId("plans").textContent);
// The fragments of SVG that the frames are made of. Each of the `groups` lists some of their indices.
const fragments = [...byId("stock").children];
const size = byId("board").getAttribute("viewBox").split(" ").slice(2).map(Number);
const camera = new Camera(byId("board"), byId("zoom"));
const STEP_MILLISECONDS = 550;
let plan = plans[0];
let step = 0;
let timer = null;

const lastStep = () => plan.frames.length - 1;

// Shows the frame after `target` moves of the chosen plan.
function draw(target) {
  step = Math.max(0, Math.min(lastStep(), target));
  const [picture, status] = plan.frames[step];
  const [groupIndices, focus, story, notes] = pictures[picture];
  const [spending, outcome] = statuses[status];
  const failure = step === lastStep() ? plan.failure : "";
  const parts = document.createDocumentFragment();
  for (const index of groupIndices.flatMap((group) => groups[group])) parts.append(fragments[index].cloneNode(true));
  byId("frame").replaceChildren(parts);
  listSteps(byId("steps"), plan.runs, step, jump);
  camera.show(size, focus);
  byId("slider").max = lastStep();
  byId("slider").value = step;
  byId("counter").textContent = (lastStep() ? `Step ${step} of ${lastStep()}, ` : "") + spending;
  byId("story").textContent = story;
  byId("notes").textContent = notes;
  byId("outcome").textContent = failure || outcome;
  byId("outcome").classList.toggle("failed", Boolean(failure));
  if (step === lastStep()) pause();
}

function pause() {
  clearInterval(timer);
  timer = null;
  byId("play").textContent = "Play";
}

function playOrPause() {
  if (timer !== null) return pause();
  if (step === lastStep()) draw(0);
  byId("play").textContent = "Pause";
  timer = setInterval(() => draw(step + 1), STEP_MILLISECONDS);
}

// Stops playing, and shows the frame after `target` moves.
function jump(target) {
  pause();
  draw(target);
}

const commands = {
  first: () => jump(0),
  back: () => jump(step - 1),
  play: playOrPause,
  next: () => jump(step + 1),
  last: () => jump(lastStep()),
};
const keys = { Home: "first", ArrowLeft: "back", " ": "play", ArrowRight: "next", End: "last" };

for (const [id, command] of Object.entries(commands)) byId(id).addEventListener("click", command);
byId("slider").addEventListener("input", (event) => jump(Number(event.target.value)));
byId("plan").addEventListener("change", (event) => {
  plan = plans[event.target.selectedIndex];
  Object.assign(byId("differences"), { textContent: plan.differences, hidden: !plan.differences });
  jump(0);
});
document.addEventListener("keydown", (event) => {
  // Space must still press a button or open a list that has the focus.
  const ownsSpace = event.key === " " && event.target.matches("button, select");
  if (!Object.hasOwn(keys, event.key) || ownsSpace || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  commands[keys[event.key]]();
});

for (const { name } of plans) byId("plan").add(new Option(name));
byId("plan").hidden = plans.length < 2;
byId("controls").hidden = byId("keys").hidden = lastStep() === 0;
draw(0);
