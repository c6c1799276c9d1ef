// Finds the least cost and the number of shortest plans of each level in the background, one level at a time.
// The selected level is left to verdict.js, which reports its result here.
const costs = {
  // Each level first gets only this long, so that a hard one does not hold up the list.
  FIRST_TRY_SECONDS: 2,
  // No level is started until the user has not changed anything for this long.
  PAUSE_MILLISECONDS: 700,
  // For each level: the `text` for the list, the `cost` if it is known, and whether it `isBad` or `needsMoreTime`.
  results: new WeakMap(),
  rulesVersion: null,
  levels: null,
  selected: null,
  requests: new LatestOnly(),
  isOnSecondTry: false,
  isWorking: false,
  pause: new Debouncer(() => costs.work()),

  get(level) {
    return this.results.get(level);
  },

  set(level, result) {
    this.results.set(level, result);
    const row = packList.rows.get(level.id);
    if (row) packList.showResult(row);
  },

  // Gives a level the result of another one that has the same board and budget.
  share(from, to) {
    if (this.results.has(from)) this.results.set(to, this.results.get(from));
  },

  // Drops the results for old rules, and goes on solving once the user pauses.
  refresh() {
    if (this.rulesVersion === rules.version && this.levels === editor.levels && this.selected === editor.level) return;
    if (this.isOnSecondTry || this.rulesVersion !== rules.version) this.requests.cancel();
    if (this.rulesVersion !== rules.version) {
      this.results = new WeakMap();
      for (const row of packList.rows.values()) packList.showResult(row);
      packList.pictureTimer.request(0);
    }
    Object.assign(this, { rulesVersion: rules.version, levels: editor.levels, selected: editor.level });
    this.pause.request(this.PAUSE_MILLISECONDS);
  },

  async work() {
    if (this.isWorking) return;
    this.isWorking = true;
    while (!this.pause.isWaiting && !rules.readError && rules.version !== null) {
      const candidates = [...[...packList.visible].map(({ level }) => level), ...this.levels].filter(
        (each) => each !== this.selected,
      );
      const level =
        candidates.find((each) => !this.get(each)) ?? candidates.find((each) => this.get(each).needsMoreTime);
      if (!level) break;
      await this.solve(level);
    }
    this.isWorking = false;
  },

  async solve(level) {
    this.isOnSecondTry = this.results.has(level);
    const [signal, findings] = [this.requests.start(), []];
    const fields = {
      document: level,
      rules: rules.version,
      for_list: true,
      seconds: this.isOnSecondTry ? null : this.FIRST_TRY_SECONDS,
    };
    let failure = null;
    try {
      await callServer("assess", fields, { signal, onResult: (finding) => findings.push(finding) });
    } catch (error) {
      if (error instanceof ConnectionError) return sleep(RETRY_MILLISECONDS);
      if (signal.aborted || rules.checkStale(error)) return;
      failure = error;
    }
    const needsMoreTime = failure?.kind === "limit" && !this.isOnSecondTry;
    this.set(level, { ...this.summarize(findings, failure, needsMoreTime), needsMoreTime });
  },

  // Returns the result for what an analysis has found before it ended, perhaps with the error `failure`.
  summarize(findings, failure = null, needsMoreTime = false) {
    const [solvable, plans, unsolvable, found] = ["solvable", "plans", "unsolvable", "found"].map((name) =>
      findings.find(({ topic }) => topic === name),
    );
    if (solvable)
      return { cost: solvable.cost, text: `Cost ${solvable.cost}. ${plans?.text ?? "The plans are not counted."}` };
    if (unsolvable) return { text: unsolvable.text, isBad: true };
    if (found) return { text: "Solvable. The least cost is not known." };
    if (failure.kind === "limit") return { text: needsMoreTime ? "Still solving…" : "Not known: a limit was reached." };
    if (failure.kind === "usage" && settings.follows_rules) return { text: "The rules have a mistake.", isBad: true };
    return { text: failure.kind === "level" ? "Not a level yet." : toSentence(failure.message), isBad: true };
  },
};
