// Switches between draw mode and play mode, passes keys to the current mode, and starts the page.
function setMode(mode) {
  editor.save({ mode });
  showMode();
}

function showMode() {
  const draws = isDrawing();
  if (draws && editor.state.mode !== "draw") editor.save({ mode: "draw" });
  document.body.className = draws ? "draws" : "plays";
  byId("to-draw").ariaPressed = String(draws);
  byId("to-play").ariaPressed = String(!draws);
  byId("to-draw").disabled = !editor.document.drawing;
  byId("to-play").disabled = !canBePlayed();
  byId("drawing").hidden = !draws;
  byId("generator").hidden = !draws || !editor.view.can_fill;
  byId("playing").hidden = byId("line").hidden = draws;
  byId("keys").textContent = draws ? draw.KEY_HELP : play.KEY_HELP;
  play.leave();
  (draws ? draw : play).show();
  verdict.markBoard();
}

function showLevel() {
  const { title, budget, drawing } = editor.document;
  document.title = `${title} · tileplan studio`;
  // A box that the user is typing in is left alone, since its text is newer than the server's answer.
  for (const [id, value] of [["title", title], ["budget", budget ?? ""]]) {
    if (document.activeElement !== byId(id)) byId(id).value = value;
  }
  byId("title").readOnly = !drawing;
  const isBudgetUnsaved = budget !== null && !editor.view.holds_a_budget;
  byId("budget-note").textContent = isBudgetUnsaved ? "This game's files hold no budget: give it with --budget." : "";
  byId("undo").disabled = !editor.state.past.length;
  byId("redo").disabled = !editor.state.future.length;
  draw.filling.cancel();
  files.show();
  verdict.refresh();
  showMode();
}

editor.addEventListener("change", showLevel);
for (const mode of ["draw", "play"]) {
  byId(`to-${mode}`).addEventListener("click", () => {
    setMode(mode);
    board.svg.focus({ preventScroll: true });
  });
}
byId("solve").addEventListener("click", () => {
  editor.save({ turn: { plan: verdict.outcome.plan, made: 0 } });
  byId("to-play").click();
});

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (!document.body.className) return; // no level is shown yet
  if (target.matches("textarea, select, input:not([type=radio])") || event.altKey) return;
  if (event.ctrlKey || event.metaKey) {
    if (!/^[zy]$/i.test(key)) return;
    const goesBack = key.toLowerCase() === "z" && !event.shiftKey;
    if (!isDrawing()) play.step(goesBack ? -1 : 1);
    else if (goesBack) editor.undo();
    else editor.redo();
    return event.preventDefault();
  }
  if (target.matches("button") && (key === " " || key === "Enter")) return;
  const isHandled = isDrawing() ? target === board.svg && draw.handleKey(event) : play.handleKey(event);
  if (isHandled) event.preventDefault();
});

editor.restore().then(() => files.readTyped());
