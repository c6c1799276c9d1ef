// Play mode. Playing and stepping through a plan are the same thing: both change the place in one list of moves.
const play = {
  KEY_HELP: "Arrows move, and a number or a click picks a piece. U undoes, Space goes on, Home restarts, H hints, N plays the best move.",
  // If the player moves while hints are still being computed, those hints are cancelled after this long.
  HINT_WAIT_MILLISECONDS: 1000,
  queue: new TaskQueue(),
  // All requests about the current level share `signal`, so `requests.cancel()` aborts them all.
  requests: new LatestOnly(),
  signal: null,
  // The AbortController of the hints that have been asked for since the last move.
  hints: null,
  // The server's latest answer. `_encode_position` in app.py maps its keys to the fields of `PlayPosition`.
  position: null,

  // Cancels the requests that still wait, since the level or the mode has changed.
  leave() {
    this.requests.cancel();
    this.position = null;
  },

  show() {
    this.signal = this.requests.start();
    this.send(() => ({}));
  },

  // Sends an input to the server, and shows the new position. `makeFields` is called once all earlier inputs are
  // done. It gets `editor.state.turn`, and returns the request's fields that add to it or override it.
  send(makeFields, isHint = false) {
    const { hints } = this;
    if (hints && !isHint) setTimeout(() => hints.abort(), this.HINT_WAIT_MILLISECONDS);
    this.hints = isHint ? (hints ?? new AbortController()) : null;
    const signal = isHint ? AbortSignal.any([this.signal, this.hints.signal]) : this.signal;
    this.queue.add(async () => {
      signal.throwIfAborted();
      const fields = { document: { ...editor.document, drawing: null }, ...editor.state.turn, ...makeFields(editor.state.turn) };
      if (isHint) this.showMessage("Thinking…");
      try {
        this.showPosition(await callServer("play", fields, { signal }));
      } catch (error) {
        if (signal.aborted) return;
        if (!this.position && editor.view.panel) {
          board.show(editor.view.panel);
          verdict.markBoard();
        }
        this.showMessage(isHint ? `No hint. ${describeError(error)}` : describeError(error));
      }
    });
  },

  // `press` is a direction, "act", "hint" or "best". `picked` selects another piece or action first.
  press(press, picked) {
    this.send(() => (picked ? { press, picked } : { press }), press === "hint" || press === "best");
  },

  // Goes forward in the list by a number of moves, or back if the number is negative.
  step(moves) {
    this.send(({ made = 0 }) => ({ made: Math.max(0, made + moves) }));
  },

  jump(made) {
    this.send(() => ({ made }));
  },

  jumpToEnd() {
    this.send(() => ({ made: this.position?.length ?? 0 }));
  },

  showMessage(text, className = "") {
    Object.assign(byId("news"), { textContent: text, className });
  },

  showPosition(position) {
    this.position = position;
    const { plan, made, picked, length, panel } = position;
    editor.save({ turn: { plan, made, picked } });
    board.show(panel);
    verdict.markBoard();
    byId("cursor").classList.toggle("picked", Boolean(panel.picked && board.place(byId("cursor"), panel.picked)));
    byId("legend").innerHTML = panel.legend;
    if (position.is_won) this.showMessage(position.news, "won");
    else this.showMessage(`${position.news} ${toSentence(position.spending)}`);
    byId("notes").textContent = position.notes.join(" ");
    byId("arrows").hidden = !position.steers;
    byId("plan").value = plan;
    Object.assign(byId("slider"), { max: length, value: made });
    byId("first").disabled = byId("back").disabled = made === 0;
    byId("next").disabled = byId("last").disabled = made === length;
    listSteps(byId("steps"), position.runs, made, (start) => this.jump(start));
    const hadFocus = byId("choices").contains(document.activeElement);
    byId("choices").replaceChildren(...position.choices.map((choice, index) => this.makeButton(choice, index, picked)));
    if (hadFocus) board.svg.focus({ preventScroll: true });
  },

  makeButton(choice, index, picked) {
    const button = makeElement("button", index < 9 ? `${index + 1} ${choice}` : choice);
    button.ariaPressed = String(choice === picked && this.position.steers);
    button.addEventListener("click", () => this.press("act", choice));
    return button;
  },

  // Does what a key stands for, and returns whether the key has a meaning here.
  handleKey({ key }) {
    const commands = {
      u: () => this.step(-1),
      backspace: () => this.step(-1),
      " ": () => this.step(1),
      home: () => this.jump(0),
      end: () => this.jumpToEnd(),
      h: () => this.press("hint"),
      n: () => this.press("best"),
    };
    const isCapitalOfAPiece = key !== key.toLowerCase() && this.position?.choices.includes(key);
    const [direction] = ARROW_KEYS[key] ?? [];
    if (direction) this.press(direction);
    else if (Object.hasOwn(commands, key.toLowerCase()) && !isCapitalOfAPiece) commands[key.toLowerCase()]();
    else if (/^[1-9a-z]$/i.test(key)) this.send(() => this.pickByKey(key));
    else return false;
    return true;
  },

  // Returns the fields that pick the choice with this number or letter. Call this through `send`, since earlier
  // inputs may still change the choices.
  pickByKey(key) {
    const choices = this.position?.choices ?? [];
    const picked = choices[key - 1] ?? choices.find((choice) => choice.toUpperCase() === key.toUpperCase());
    return picked ? { picked, press: "act" } : {};
  },
};

board.svg.addEventListener("click", (event) => {
  const cell = board.findCellAt(event);
  if (!isDrawing() && cell) play.send(() => ({ cell }));
});
for (const button of document.querySelectorAll("[data-press]")) {
  button.addEventListener("click", () => play.press(button.dataset.press));
}
byId("first").addEventListener("click", () => play.jump(0));
byId("back").addEventListener("click", () => play.step(-1));
byId("next").addEventListener("click", () => play.step(1));
byId("last").addEventListener("click", () => play.jumpToEnd());
byId("slider").addEventListener("input", ({ target }) => play.jump(target.valueAsNumber));
byId("plan").addEventListener("change", ({ target: { value } }) => play.send(() => ({ plan: value, made: 0 })));
