// What the server finds out about the level, shown as it comes. A newer level cancels the work on the last.
const verdict = {
  HEADINGS: {
    idle: "Idle: without any one of these, the least cost is the same.",
    blocker: "Blockers: without any one of these, there is a plan.",
  },
  work: new Newest(),
  subject: null,
  findings: [],

  async refresh() {
    const { document: level, problem, free_cells: free } = desk.view;
    const subject = JSON.stringify([level.game, level.text, level.budget, problem]);
    if (subject === this.subject) return;
    this.subject = subject;
    const signal = this.work.begin();
    this.findings = [];
    if (problem) return this.show(problem);
    if (free) return this.show(`A sketch, with ${free} free cell${free === 1 ? "" : "s"} to fill.`);
    this.show("Solving…", "Working…");
    const hear = (finding) => {
      this.findings.push(finding);
      this.show("Solving…", "Working…");
    };
    const progress = (text) => this.outcome || (byId("progress").textContent = sentence(text));
    try {
      await ask("assess", { document: { ...level, drawing: null } }, { signal, hear, progress });
      this.show("");
    } catch (error) {
      if (signal.aborted) return;
      const cause = causeOf(error);
      if (!(error instanceof Refusal)) this.subject = null; // so that it is asked again
      if (this.outcome) this.show("", `The rest is not known. ${cause}`);
      else if (error.kind === "limit") this.show("Not known: a limit was reached.", cause);
      else this.show(error.kind === "level" ? `Not a level yet. ${cause}` : cause);
    }
  },

  get outcome() {
    return this.findings.find(({ topic }) => topic.endsWith("solvable"));
  },

  get cost() {
    return this.findings.find(({ cost }) => cost !== null)?.cost;
  },

  // `otherwise` stands in the place of an outcome that is not known.
  show(otherwise, progress = "") {
    byId("verdict").className = this.outcome?.topic ?? "";
    byId("outcome").textContent = this.outcome?.text ?? otherwise;
    byId("progress").textContent = progress;
    const lists = {};
    byId("findings").replaceChildren();
    for (const { topic, text } of this.findings.filter((finding) => finding !== this.outcome)) {
      if (topic in this.HEADINGS && !lists[topic]) {
        byId("findings").append(element("p", this.HEADINGS[topic], { className: topic }), (lists[topic] = element("ul")));
      }
      if (lists[topic]) lists[topic].append(element("li", text));
      else byId("findings").append(element("p", topic === "warning" ? `Warning: ${text}` : text, { className: topic }));
    }
    byId("solve").disabled = typeof this.outcome?.plan !== "string";
    byId("fit").disabled = this.cost === undefined || this.cost === desk.document.budget;
    this.markTheBoard();
  },

  // The marks are about the start, and would mislead once a move is made.
  markTheBoard() {
    board.mark(isDrawing() || !desk.kept.turn.made ? this.findings : []);
  },
};
