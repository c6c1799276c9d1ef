// Playing, and stepping through a plan: both are a place along one line of moves.
const play = {
  KEYS: "Arrows move, and a number or a click picks a piece. U undoes, Space goes on, Home restarts, H hints, N plays the best move.",
  PATIENCE_MILLISECONDS: 1000,
  queue: new Queue(),
  level: new Newest(),
  signal: null,
  hints: null,
  position: null,

  // Turns that still wait are about another level, or another mode.
  leave() {
    this.level.cancel();
    this.position = null;
  },

  show() {
    this.signal = this.level.begin();
    this.turn(() => ({}));
  },

  // `request` is called when its turn has come. A move does not wait long for the hints before it.
  turn(request, isHint = false) {
    const { hints } = this;
    if (hints && !isHint) setTimeout(() => hints.abort(), this.PATIENCE_MILLISECONDS);
    this.hints = isHint ? (hints ?? new AbortController()) : null;
    const signal = isHint ? AbortSignal.any([this.signal, this.hints.signal]) : this.signal;
    this.queue.add(async () => {
      signal.throwIfAborted();
      const fields = { document: { ...desk.document, drawing: null }, ...desk.kept.turn, ...request(desk.kept.turn) };
      if (isHint) this.say("Thinking…");
      try {
        this.draw(await ask("play", fields, { signal }));
      } catch (error) {
        if (signal.aborted) return;
        if (!this.position && desk.view.panel) {
          board.show(desk.view.panel);
          verdict.markTheBoard();
        }
        this.say(isHint ? `No hint. ${causeOf(error)}` : causeOf(error));
      }
    });
  },

  press(press, picked) {
    this.turn(() => ({ press, ...(picked && { picked }) }), press === "hint" || press === "best");
  },

  step(moves) {
    this.turn(({ made = 0 }) => ({ made: Math.max(0, made + moves) }));
  },

  jump(made) {
    this.turn(() => ({ made }));
  },

  toTheEnd() {
    this.turn(() => ({ made: this.position?.length ?? 0 }));
  },

  say(text, className = "") {
    Object.assign(byId("news"), { textContent: text, className });
  },

  draw(position) {
    const { plan, made, picked, length, panel } = (this.position = position);
    desk.remember({ turn: { plan, made, picked } });
    board.show(panel);
    verdict.markTheBoard();
    byId("cursor").classList.toggle("picked", Boolean(panel.picked && board.place(byId("cursor"), panel.picked)));
    byId("legend").innerHTML = panel.legend;
    this.say(position.is_won ? position.news : `${position.news} ${sentence(position.spending)}`, position.is_won ? "won" : "");
    byId("notes").textContent = position.notes.join(" ");
    byId("arrows").hidden = !position.steers;
    byId("plan").value = plan;
    Object.assign(byId("slider"), { max: length, value: made });
    byId("first").disabled = byId("back").disabled = made === 0;
    byId("next").disabled = byId("last").disabled = made === length;
    listSteps(byId("steps"), position.runs, made, (start) => this.jump(start));
    const hadFocus = byId("choices").contains(document.activeElement);
    byId("choices").replaceChildren(...position.choices.map((choice, index) => this.button(choice, index, picked)));
    if (hadFocus) board.svg.focus({ preventScroll: true });
  },

  button(choice, index, picked) {
    const button = element("button", index < 9 ? `${index + 1} ${choice}` : choice);
    button.ariaPressed = String(choice === picked && this.position.steers);
    button.addEventListener("click", () => this.press("act", choice));
    return button;
  },

  // True if the key meant something.
  key({ key }) {
    const commands = {
      u: () => this.step(-1),
      backspace: () => this.step(-1),
      " ": () => this.step(1),
      home: () => this.jump(0),
      end: () => this.toTheEnd(),
      h: () => this.press("hint"),
      n: () => this.press("best"),
    };
    const isCapitalOfAPiece = key !== key.toLowerCase() && this.position?.choices.includes(key);
    if (key in ARROW_KEYS) this.press(ARROW_KEYS[key][0]);
    else if (Object.hasOwn(commands, key.toLowerCase()) && !isCapitalOfAPiece) commands[key.toLowerCase()]();
    else if (/^[1-9a-z]$/i.test(key)) this.turn(() => this.picking(key));
    else return false;
    return true;
  },

  // What a number stands for is known only when the turns before it are done.
  picking(key) {
    const choices = this.position?.choices ?? [];
    const picked = choices[key - 1] ?? choices.find((choice) => choice.toUpperCase() === key.toUpperCase());
    return picked ? { picked, press: "act" } : {};
  },
};

board.svg.addEventListener("click", (event) => {
  const cell = board.cellUnder(event);
  if (!isDrawing() && cell) play.turn(() => ({ cell }));
});
for (const button of document.querySelectorAll("[data-press]")) {
  button.addEventListener("click", () => play.press(button.dataset.press));
}
byId("first").addEventListener("click", () => play.jump(0));
byId("back").addEventListener("click", () => play.step(-1));
byId("next").addEventListener("click", () => play.step(1));
byId("last").addEventListener("click", () => play.toTheEnd());
byId("slider").addEventListener("input", ({ target }) => play.jump(target.valueAsNumber));
byId("plan").addEventListener("change", ({ target: { value } }) => play.turn(() => ({ plan: value, made: 0 })));
