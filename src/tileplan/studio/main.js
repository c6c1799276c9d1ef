// Redraws the page after each change, switches between draw mode and play mode, passes keys to the current mode, and
// starts the page.
const shown = { draft: null, levelId: null };

function setMode(mode) {
  editor.interrupt();
  editor.save({ mode });
  showPage();
  board.focus();
}

function showPage() {
  byId("undo").disabled = byId("undo-pack").disabled = !editor.canUndo;
  byId("redo").disabled = byId("redo-pack").disabled = !editor.canRedo;
  if (draw.levelBeingFilled && draw.levelBeingFilled !== editor.level) draw.stopFilling();
  readBack.schedule();
  costs.refresh();
  if (shown.levelId !== editor.level.id) leaveLevel();
  header.show();
  if (editor.view.level === editor.level) showLevel();
  textBox.show();
  packList.show();
}

// Drops what the page shows of the last level, since another one has been selected.
function leaveLevel() {
  shown.levelId = editor.level.id;
  board.chosenScale = null;
  verdict.clear();
  if (document.activeElement.matches("#title, #budget, #width, #height, #plan")) board.focus();
}

function showLevel() {
  if (shown.draft !== editor.draft) {
    if (shown.draft) board.focus(); // a field that kept the focus would go on showing the old draft
    shown.draft = editor.draft;
  }
  const draws = isDrawing();
  if (draws && editor.draft.mode !== "draw") editor.save({ mode: "draw" });
  document.body.className = draws ? "draws" : "plays";
  byId("to-draw").ariaPressed = String(draws);
  byId("to-play").ariaPressed = String(!draws);
  byId("to-draw").disabled = !editor.view.panel;
  byId("to-play").disabled = !canBePlayed();
  byId("drawing").hidden = !draws;
  byId("generator").hidden = !draws || !editor.view.can_fill;
  byId("playing").hidden = byId("line").hidden = draws;
  byId("keys").textContent = draws ? draw.KEY_HELP : play.KEY_HELP;
  if (draws) play.leave();
  (draws ? draw : play).show();
  verdict.refresh();
  verdict.markBoard();
}

// Returns "undo" or "redo" if a key stands for one of them, or else null.
function findHistoryCommand({ key, ctrlKey, metaKey, shiftKey }) {
  if (!(ctrlKey || metaKey) || !/^[zy]$/i.test(key)) return null;
  return key.toLowerCase() === "z" && !shiftKey ? "undo" : "redo";
}

// Keys go to the board unless a text field has the focus.
function handleKey(event) {
  const { target, key } = event;
  if (!document.body.className || isTextField(target) || target.closest("dialog") || event.altKey) return;
  const command = findHistoryCommand(event);
  if (command) {
    event.preventDefault();
    if (isDrawing()) editor.run({ type: command });
    else play.send({ step: command === "undo" ? -1 : 1 });
    return;
  }
  // A click passes the focus on to the board. So a control that has the focus was reached by Tab, and can be pressed.
  const pressesControl = (key === " " || key === "Enter") && target.matches("button, select, [type=radio]");
  if (event.ctrlKey || event.metaKey || pressesControl) return;
  const isHandled = (isDrawing() ? draw : play).handleKey(event);
  // A closed menu would take these keys as a choice.
  const choosesInMenu = target.matches("select") && (key.length === 1 || /^(Home|End|Page)/.test(key));
  if (isHandled || choosesInMenu) {
    event.preventDefault();
    board.focus();
  }
}

function addListeners() {
  editor.addEventListener("change", showPage);
  for (const mode of ["draw", "play"]) byId(`to-${mode}`).addEventListener("click", () => setMode(mode));
  for (const type of ["undo", "redo"]) {
    for (const id of [type, `${type}-pack`]) byId(id).addEventListener("click", () => editor.run({ type }));
  }
  const showPlan = (plan) => {
    setMode("play");
    play.send({ plan, jump: 0, isShown: true });
  };
  byId("solve").addEventListener("click", async () => {
    const plan = await verdict.waitFor(() => verdict.outcome?.plan);
    if (typeof plan === "string") showPlan(plan);
  });
  byId("strategies").addEventListener("change", ({ target }) => target.selectedIndex && showPlan(target.value));
  byId("dismiss").addEventListener("click", () => [...notices.keys()].forEach((topic) => notify("", topic)));
  document.addEventListener("keydown", handleKey);
  document.addEventListener("click", ({ target, detail }) => {
    const isByPointer = detail > 0;
    const control = target.closest("button, [type=radio], [type=range]");
    if (isByPointer && control && !control.closest("dialog") && !isTextField(document.activeElement)) board.focus();
  });
  // A field is left alone while it has the focus, and catches up afterwards.
  document.addEventListener("focusout", ({ target }) => {
    if (isTextField(target)) setTimeout(showPage);
  });
}

// The page takes no input until it has a draft to apply it to.
document.body.inert = true;
addListeners();
editor.start().then(() => {
  document.body.inert = false;
  rules.follow();
});
