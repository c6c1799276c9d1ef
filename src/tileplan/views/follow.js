"use strict";
// The replay page and the studio share this script. It keeps the walkthrough on the current move.
const byId = (id) => document.getElementById(id);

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
  });
  list.hidden = lines.length === 0;
  centreInList(list, list.querySelector("[aria-current]") ?? list.lastElementChild);
}

// Scrolls a list so that an item is in its middle. Unlike scrollIntoView, this never scrolls the page.
function centreInList(list, item) {
  if (item) list.scrollTop = item.offsetTop + (item.offsetHeight - list.clientHeight) / 2;
}
