// The analysis of the level. Each finding is shown as it arrives, and a change of the level cancels the analysis.
const verdict = {
  HEADINGS: {
    idle: "Idle: without any one of these, the least cost is the same.",
    blocker: "Blockers: without any one of these, there is a plan.",
  },
  analysis: new LatestOnly(),
  // The level that the findings are about, as a string that is easy to compare.
  levelKey: null,
  findings: [],

  // Starts a new analysis if the level has changed.
  async refresh() {
    const { document: level, problem, free_cells: free } = editor.view;
    const levelKey = JSON.stringify([level.game, level.text, level.budget, problem]);
    if (levelKey === this.levelKey) return;
    this.levelKey = levelKey;
    const signal = this.analysis.start();
    this.findings = [];
    if (problem) return this.show(problem);
    if (free) return this.show(`A sketch, with ${free} free cell${free === 1 ? "" : "s"} to fill.`);
    this.show("Solving…", "Working…");
    const onResult = (finding) => {
      this.findings.push(finding);
      this.show("Solving…", "Working…");
    };
    const onProgress = (text) => {
      if (!this.outcome) byId("progress").textContent = toSentence(text);
    };
    try {
      await callServer("assess", { document: { ...level, drawing: null } }, { signal, onResult, onProgress });
      this.show("");
    } catch (error) {
      if (signal.aborted) return;
      const cause = describeError(error);
      if (!(error instanceof ServerError)) this.levelKey = null; // the next refresh will try again
      if (this.outcome) this.show("", `The rest is not known. ${cause}`);
      else if (error.kind === "limit") this.show("Not known: a limit was reached.", cause);
      else this.show(error.kind === "level" ? `Not a level yet. ${cause}` : cause);
    }
  },

  // The finding that says whether the level is solvable, once it has arrived.
  get outcome() {
    return this.findings.find(({ topic }) => topic.endsWith("solvable"));
  },

  get cost() {
    return this.findings.find(({ cost }) => cost !== null)?.cost;
  },

  // Shows the findings so far. The text `placeholder` is shown while the outcome is not known.
  show(placeholder, progress = "") {
    byId("verdict").className = this.outcome?.topic ?? "";
    byId("outcome").textContent = this.outcome?.text ?? placeholder;
    byId("progress").textContent = progress;
    const lists = {};
    byId("findings").replaceChildren();
    for (const { topic, text } of this.findings.filter((finding) => finding !== this.outcome)) {
      if (topic in this.HEADINGS && !lists[topic]) {
        lists[topic] = makeElement("ul");
        byId("findings").append(makeElement("p", this.HEADINGS[topic], { className: topic }), lists[topic]);
      }
      if (lists[topic]) lists[topic].append(makeElement("li", text));
      else byId("findings").append(makeElement("p", topic === "warning" ? `Warning: ${text}` : text, { className: topic }));
    }
    byId("solve").disabled = typeof this.outcome?.plan !== "string";
    byId("fit").disabled = this.cost === undefined || this.cost === editor.document.budget;
    this.markBoard();
  },

  // Marks the findings' cells. They describe the starting position, so they are hidden once a move is made.
  markBoard() {
    board.mark(isDrawing() || !editor.state.turn.made ? this.findings : []);
  },
};
