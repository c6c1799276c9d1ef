// Puts the parts together: the two modes, and the keys.
function setMode(mode) {
  desk.remember({ mode });
  showMode();
}

function showMode() {
  const draws = isDrawing();
  if (draws && desk.kept.mode !== "draw") desk.remember({ mode: "draw" });
  document.body.className = draws ? "draws" : "plays";
  byId("to-draw").ariaPressed = String(draws);
  byId("to-play").ariaPressed = String(!draws);
  byId("to-draw").disabled = !desk.document.drawing;
  byId("to-play").disabled = !canBePlayed();
  byId("drawing").hidden = !draws;
  byId("generator").hidden = !draws || !desk.view.can_fill;
  byId("playing").hidden = byId("line").hidden = draws;
  byId("keys").textContent = draws ? draw.KEYS : play.KEYS;
  play.leave();
  (draws ? draw : play).show();
  verdict.markTheBoard();
}

function showLevel() {
  const { title, budget, drawing } = desk.document;
  document.title = `${title} · tileplan studio`;
  // What the user is typing is ahead of what the server has seen.
  for (const [id, value] of [["title", title], ["budget", budget ?? ""]]) {
    if (document.activeElement !== byId(id)) byId(id).value = value;
  }
  byId("title").readOnly = !drawing;
  const isLost = budget !== null && !desk.view.holds_a_budget;
  byId("budget-note").textContent = isLost ? "This game's files hold no budget: give it with --budget." : "";
  byId("undo").disabled = !desk.kept.past.length;
  byId("redo").disabled = !desk.kept.future.length;
  draw.filling.cancel();
  files.show();
  verdict.refresh();
  showMode();
}

desk.addEventListener("change", showLevel);
for (const mode of ["draw", "play"]) {
  byId(`to-${mode}`).addEventListener("click", () => {
    setMode(mode);
    board.svg.focus({ preventScroll: true });
  });
}
byId("solve").addEventListener("click", () => {
  desk.remember({ turn: { plan: verdict.outcome.plan, made: 0 } });
  byId("to-play").click();
});

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (!document.body.className) return; // no level is on show yet
  if (target.matches("textarea, select, input:not([type=radio])") || event.altKey) return;
  if (event.ctrlKey || event.metaKey) {
    if (!/^[zy]$/i.test(key)) return;
    const goesBack = key.toLowerCase() === "z" && !event.shiftKey;
    if (isDrawing()) desk.travel(...(goesBack ? ["past", "future"] : ["future", "past"]));
    else play.step(goesBack ? -1 : 1);
    return event.preventDefault();
  }
  if (target.matches("button") && (key === " " || key === "Enter")) return;
  const isHandled = isDrawing() ? target === board.svg && draw.press(event) : play.key(event);
  if (isHandled) event.preventDefault();
});

desk.resume().then(() => files.readTyped());
