// The analysis of the selected level. Each finding is shown as it arrives, and a change of the level or of the rules
// cancels the analysis.
const verdict = {
  HEADINGS: {
    idle: "Idle: without any one of these, the least cost is the same.",
    blocker: "Blockers: without any one of these, there is a plan.",
    walls: "Walls: with floor in place of any one of these, there is a plan.",
  },
  // `waitFor` gives up after this long.
  MAX_WAIT_MILLISECONDS: 3000,
  analysis: new LatestOnly(),
  // The level and the rules that the findings are about, as a string that is easy to compare.
  levelKey: null,
  findings: [],
  // The level's line in the list of levels (see costs.js), once it is known.
  summary: null,

  // Starts a new analysis if the level or the rules have changed.
  async refresh() {
    const { level, problem, free_cells: free } = editor.view;
    const levelKey = JSON.stringify([level.game, level.text, level.outline, level.budget, problem, rules.version]);
    if (levelKey === this.levelKey) return this.report(this.summary);
    const signal = this.analysis.start();
    Object.assign(this, { levelKey, findings: [], summary: null });
    if (rules.readError) return this.showError(rules.readError);
    const isUnfinished = Boolean(problem || free);
    if (isUnfinished) {
      this.show(problem || `A sketch, with ${formatCount(free, "free cell")} to fill.`);
      this.report(costs.summarize([], { kind: "level" }));
    } else {
      this.showSolving();
    }
    // The server refuses an unfinished level, but not before it has reported any mistake in the user's rules.
    if (rules.version === null || (isUnfinished && !settings.follows_rules)) return;
    try {
      await this.analyse(level, signal);
    } catch (error) {
      if (signal.aborted || (isUnfinished && error.kind === "level")) return;
      await this.handleError(error, signal);
    }
  },

  clear() {
    this.analysis.cancel();
    Object.assign(this, { levelKey: null, findings: [], summary: null });
    this.showSolving();
  },

  async analyse(level, signal) {
    const onResult = (finding) => {
      // A plan that may not be the shortest stands only until there is a better one or a proof.
      if (["found", "solvable"].includes(finding.topic))
        this.findings = this.findings.filter(({ topic }) => topic !== "found");
      this.findings.push(finding);
      if (finding.topic === "plans" || finding.topic === "unsolvable") this.report(costs.summarize(this.findings));
      this.showSolving();
    };
    const onProgress = (text) => {
      if ((!this.outcome || this.outcome.topic === "found") && canBePlayed()) byId("progress").textContent = toSentence(text);
    };
    // The server looks at a drawing only to refuse it if the text differs.
    const sent = { ...level, drawing: editor.view.problem ? level.drawing : null, uncut: null };
    await callServer("assess", { document: sent, rules: rules.version }, { signal, onResult, onProgress });
    this.show("");
  },

  async handleError(error, signal) {
    if (rules.checkStale(error)) {
      this.levelKey = null; // even if the rules are changed back, the next poll leads to a new analysis
    } else if (error instanceof ConnectionError) {
      this.showError(error);
      storage.reportLostConnection();
      await sleep(RETRY_MILLISECONDS);
      if (signal.aborted) return;
      this.levelKey = null;
      this.refresh();
    } else {
      this.showError(error);
      this.report(costs.summarize(this.findings, error));
    }
  },

  // Passes the level's result on to the list of levels.
  report(summary) {
    this.summary = summary;
    if (summary) costs.set(editor.view.level, summary);
  },

  // The finding that says whether the level is solvable, once it has arrived.
  get outcome() {
    return this.findings.find(({ topic }) => ["solvable", "unsolvable", "found"].includes(topic));
  },

  get cost() {
    return this.findings.find(({ cost }) => cost !== null)?.cost;
  },

  // Returns what a function reads from the findings once the edits under way are done and analysed, or undefined if
  // that takes long. A button may be pressed while the findings are still about the level before an edit.
  async waitFor(read) {
    await editor.settle();
    const [{ level }, deadline] = [editor, Date.now() + this.MAX_WAIT_MILLISECONDS];
    while (read() === undefined && Date.now() < deadline) await sleep(20);
    return level === editor.level ? read() : undefined;
  },

  showSolving() {
    this.show("Solving…", "Working…");
  },

  showError({ message, kind, source }) {
    const { level, panel, missing } = editor.view;
    const cause = toSentence(message);
    if (this.outcome) this.show("", `The rest is not known. ${cause}`);
    else if (kind === "limit") this.show("Not known: a limit was reached.", cause);
    else if (kind === "usage" && settings.follows_rules) this.show(`The rules have a mistake. ${cause}`, "", source);
    else if (kind !== "level") this.show(cause);
    // A line of the file is no help to someone who paints, but is to someone who must mend the text.
    else if (panel)
      this.show(`Not a level yet. ${missing || toSentence(message.replace(/^line \d+(, column \d+)?: /, ""))}`);
    else this.show(`Not a level yet. ${describeLevelError(message, level)}`);
  },

  // Shows the findings so far. The text `placeholder` is shown while the outcome is not known, and `source` is the
  // line of the rules that has a mistake.
  show(placeholder, progress = "", source = "") {
    byId("verdict").className = this.outcome?.topic ?? "";
    byId("outcome").textContent = this.outcome?.text ?? placeholder;
    byId("progress").textContent = progress;
    const lists = {};
    byId("findings").replaceChildren(...(source ? [makeElement("pre", source)] : []));
    for (const { topic, text } of this.findings.filter((finding) => finding !== this.outcome)) {
      if (topic === "strategy") continue;
      if (topic in this.HEADINGS && !lists[topic]) {
        lists[topic] = makeElement("ul");
        byId("findings").append(makeElement("p", this.HEADINGS[topic], { className: topic }), lists[topic]);
      }
      const line = topic === "warning" ? `Warning: ${describeLevelError(text, editor.view.level)}` : text;
      if (lists[topic]) lists[topic].append(makeElement("li", text));
      else byId("findings").append(makeElement("p", line, { className: topic }));
    }
    byId("solve").disabled = typeof this.outcome?.plan !== "string";
    byId("fit").disabled = this.cost === undefined || this.cost === editor.level.budget;
    this.showStrategies();
    this.markBoard();
  },

  // Offers the strategies in a menu, if there are several. Options that are there already stay, since replacing
  // them would close the menu while the user looks at it.
  showStrategies() {
    const strategies = this.findings.filter(({ topic }) => topic === "strategy");
    const menu = byId("strategies");
    if (!strategies.length) menu.replaceChildren(new Option("Show a strategy…", ""));
    for (const { text, plan } of strategies.slice(menu.length - 1)) menu.add(new Option(text, plan));
    menu.hidden = strategies.length < 2;
  },

  // Marks the findings' cells. They describe the starting position, so they are hidden once a move is made.
  markBoard() {
    board.mark(isDrawing() || !play.position?.made ? this.findings : []);
  },
};
