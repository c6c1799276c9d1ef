// Play mode. Playing and stepping through a plan are the same thing: both change the place in one list of moves.
//
// A draft's `moveLists` holds a move list for each level. Move lists are stored, so their keys must not change:
//   plan, made, picked   as in `PlayerInput` of play.py
//   isShown              whether the list is the solver's plan, and so not the player's work
//   earlier              the player's lists that another one has replaced, each with its `plan` and `made`
//   typed                the text in the box "Moves" until the user confirms it
const play = {
  KEY_HELP:
    "Arrows move, and a number or a click picks a piece. U undoes, Space goes on, Home restarts, H hints, N plays the best move.",
  // If the player moves while hints are still being computed, those hints are cancelled after this long.
  HINT_WAIT_MILLISECONDS: 1000,
  MAX_EARLIER_LISTS: 9,
  // The server's latest answer. `_encode_position` in app.py maps its keys to the fields of `PlayPosition`.
  position: null,
  // The level and the version of the rules for which the server was last asked for a position.
  level: null,
  rulesVersion: null,
  // The move that a hint has blamed: its `number`, and the `plan` that it was blamed in.
  mistake: null,

  get moveList() {
    return { plan: "", made: 0, picked: "", earlier: [], ...editor.draft.moveLists[editor.draft.selected] };
  },

  saveMoveList(changes) {
    const { moveLists, selected } = editor.draft;
    editor.save({ moveLists: { ...moveLists, [selected]: { ...this.moveList, ...changes } } });
  },

  get isCurrent() {
    return this.level === editor.level && this.rulesVersion === rules.version;
  },

  // Forgets the position, since the board is about to show something else.
  leave() {
    this.position = this.level = this.mistake = null;
  },

  show() {
    if (editor.draft.commands.length) return;
    if (typeof this.moveList.typed === "string" && document.activeElement !== byId("plan")) this.confirmTyped();
    else if (!this.isCurrent) editor.run({ type: "play", isTransient: true, isInterruptible: true, onlyShows: true });
  },

  // Queues an input of the player. It has `press`, `picked`, `cell` or `plan`, as in `PlayerInput` of play.py, or a
  // number of moves to `step` by, a number of moves to `jump` to, or the `key` that picks a choice.
  send(input) {
    const isHint = asksForHint(input);
    editor.run({ type: "play", ...input, isTransient: isHint, isInterruptible: isHint });
  },

  confirmTyped() {
    const { typed } = this.moveList;
    if (typeof typed !== "string") return;
    this.send({ plan: typed, jump: 0 });
    this.saveMoveList({ typed: null });
  },

  // Carries out a command of the type "play".
  async apply(command, signal) {
    const isHint = asksForHint(command);
    const cancelIfCommandsWait = () => editor.isBusy && editor.interrupt();
    const timer = command.isInterruptible && setInterval(cancelIfCommandsWait, this.HINT_WAIT_MILLISECONDS);
    try {
      if (!this.isCurrent || !this.position) {
        this.leave();
        Object.assign(this, { level: editor.level, rulesVersion: rules.version });
        this.showPosition(await this.requestPosition({}, signal));
      }
      if (command.onlyShows) return;
      if (isHint) this.showMessage("Thinking…");
      const hadFault = Boolean(this.position.fault);
      this.accept(await this.requestPosition(this.makeFields(command), signal), command, hadFault);
    } catch (error) {
      if (!(error instanceof ServerError)) {
        if (!this.position) this.leave();
        throw error;
      }
      this.handleRefusal(error, command);
    } finally {
      clearInterval(timer);
    }
  },

  // Shows why the server could not carry out a command. A list that the user has entered is kept all the same.
  handleRefusal(error, command) {
    const isHint = asksForHint(command);
    if ("plan" in command) {
      this.storeList({ plan: command.plan, made: 0 }, command, false);
      this.position = null;
    }
    if (!this.position) this.showPosition(null);
    if (error.kind === "limit" && !isHint) {
      // Each move that still waits would run into the same limit.
      editor.draft.commands = editor.draft.commands.filter((other) => other.type !== "play" || "plan" in other);
    }
    this.showMessage(`${isHint ? "No hint. " : ""}${describeLevelError(error.message, editor.level)}`);
  },

  requestPosition(fields, signal) {
    const { plan, made, picked } = this.moveList;
    const level = { ...editor.level, drawing: null, uncut: null };
    return callServer("play", { document: level, plan, made, picked, ...fields }, { signal });
  },

  // Returns the fields of the request for an input. They depend on the position after all earlier inputs.
  makeFields({ press, picked, cell, plan = this.moveList.plan, step = 0, jump, key }) {
    const { choices, made, length } = this.position;
    const choiceOfKey =
      key && (choices[key - 1] ?? choices.find((choice) => choice.toUpperCase() === key.toUpperCase()));
    const place = jump === "end" ? length : Math.max(0, jump ?? made + step);
    return {
      plan,
      made: place,
      cell,
      press: choiceOfKey ? "act" : press,
      picked: choiceOfKey || picked || this.position.picked,
    };
  },

  // Stores the list of moves after a command. If it has replaced one of the player's as a whole, that one is set aside.
  storeList({ plan, made, picked = "" }, command, hasDroppedFaultyList) {
    const old = this.moveList;
    let { earlier } = old;
    let isShown = old.isShown && plan === old.plan;
    let replacesOld = hasDroppedFaultyList;
    if ("plan" in command) {
      isShown = Boolean(command.isShown);
      replacesOld = isShown || !plan.startsWith(old.plan);
      if (!isShown) earlier = earlier.filter((list) => list.plan !== plan); // it has been brought back
    }
    if (replacesOld && old.plan && !old.isShown) {
      earlier = [{ plan: old.plan, made: old.made }, ...earlier.filter((list) => list.plan !== old.plan)];
    }
    this.saveMoveList({ plan, made, picked, isShown, earlier: earlier.slice(0, this.MAX_EARLIER_LISTS) });
  },

  // Takes the position after a command. `hadFault` says that the list before it could not be played to its end.
  accept(position, command, hadFault) {
    const { plan } = position;
    this.storeList(position, command, hadFault && !position.fault);
    if (position.mistake) this.mistake = { number: position.mistake, plan };
    else if (this.mistake && !plan.startsWith(this.mistake.plan)) this.mistake = null;
    this.showPosition(position);
  },

  showMessage(text, className = "") {
    if (!isDrawing()) Object.assign(byId("news"), { textContent: text, className });
  },

  // Shows a position. For null, which means that the level cannot be played, it shows the drawing if there is one.
  showPosition(position) {
    this.position = position;
    if (isDrawing()) return;
    const { made = 0, length = 0, choices = [], notes = [], walkthrough = [], fault = "", panel } = position ?? {};
    board.show(panel ?? editor.view.panel ?? null);
    verdict.markBoard();
    byId("cursor").classList.toggle("picked", Boolean(panel?.picked && board.place(byId("cursor"), panel.picked)));
    byId("legend").innerHTML = panel?.legend ?? "";
    if (position?.is_won) this.showMessage(position.message, "won");
    else if (position) this.showMessage(`${position.message} ${toSentence(position.cost_text)}`);
    byId("notes").textContent = notes.join(" ");
    byId("arrows").hidden = !position?.uses_arrows;
    showInField(byId("plan"), this.moveList.typed ?? position?.plan ?? this.moveList.plan);
    byId("plan").ariaInvalid = String(Boolean(fault));
    byId("plan-note").textContent = fault && toSentence(fault);
    Object.assign(byId("slider"), { max: length, value: made });
    byId("first").disabled = byId("back").disabled = made === 0;
    byId("next").disabled = byId("last").disabled = made === length;
    listSteps(byId("steps"), walkthrough, made, (start) => this.send({ jump: start }));
    this.markMistake(walkthrough);
    const hadFocus = [byId("choices"), byId("earlier")].some((row) => row.contains(document.activeElement));
    byId("choices").replaceChildren(...choices.map((choice, index) => this.makeChoiceButton(choice, index)));
    byId("earlier").replaceChildren(...this.moveList.earlier.map((list) => this.makeEarlierButton(list)));
    if (hadFocus) board.focus();
  },

  // Marks the line of the list of steps that has the move which a hint has blamed.
  markMistake(walkthrough) {
    const number = this.mistake?.number;
    walkthrough.forEach(({ start, end }, index) => {
      const item = byId("steps").children[index];
      item.querySelector("small")?.remove();
      if (!item.classList.toggle("mistake", start < number && number <= end)) return;
      item.append(makeElement("small", `No win is left since move ${number}.`));
      if (this.position.mistake) centreInList(byId("steps"), item);
    });
  },

  makeChoiceButton(choice, index) {
    const { picked, uses_arrows: usesArrows, blocked } = this.position;
    const button = makeElement("button", index < 9 ? `${index + 1} ${choice}` : choice, {
      disabled: blocked.includes(choice),
    });
    button.ariaPressed = String(choice === picked && usesArrows);
    button.addEventListener("click", () => this.send({ press: "act", picked: choice }));
    return button;
  },

  makeEarlierButton({ plan, made }) {
    const button = makeElement("button", `Back to my moves: ${plan}`);
    button.addEventListener("click", () => this.send({ plan, jump: made }));
    return button;
  },

  // Does what a key stands for, and returns whether the key has a meaning here.
  handleKey({ key }) {
    const inputs = {
      u: { step: -1 },
      backspace: { step: -1 },
      " ": { step: 1 },
      home: { jump: 0 },
      end: { jump: "end" },
      h: { press: "hint" },
      n: { press: "best" },
    };
    const isCapitalOfAPiece = key !== key.toLowerCase() && this.position?.choices.includes(key);
    const [direction] = ARROW_KEYS[key] ?? [];
    if (direction) this.send({ press: direction });
    else if (Object.hasOwn(inputs, key.toLowerCase()) && !isCapitalOfAPiece) this.send(inputs[key.toLowerCase()]);
    else if (/^[1-9a-z]$/i.test(key)) this.send({ key });
    else return false;
    return true;
  },
};

const asksForHint = ({ press }) => press === "hint" || press === "best";

editor.handlers.play = (command, signal) => play.apply(command, signal);

board.svg.addEventListener("click", (event) => {
  const cell = board.findCellAt(event);
  if (!isDrawing() && cell && !fingers.hasScrolled) play.send({ cell });
});
for (const button of document.querySelectorAll("[data-press]")) {
  button.addEventListener("click", () => play.send({ press: button.dataset.press }));
}
byId("first").addEventListener("click", () => play.send({ jump: 0 }));
byId("back").addEventListener("click", () => play.send({ step: -1 }));
byId("next").addEventListener("click", () => play.send({ step: 1 }));
byId("last").addEventListener("click", () => play.send({ jump: "end" }));
byId("slider").addEventListener("input", ({ target }) => play.send({ jump: target.valueAsNumber }));
byId("plan").addEventListener("input", ({ target }) => play.saveMoveList({ typed: target.value }));
byId("plan").addEventListener("change", () => play.confirmTyped());
byId("plan").addEventListener("blur", () => play.confirmTyped());
