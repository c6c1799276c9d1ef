// Follows the files of --game and --rules. The page asks the server for their version, and reacts when it changes.
const rules = {
  POLL_MILLISECONDS: 400,
  // The version that all results on the page are about, or null if it is known to be out of date.
  version: settings.rules_version,
  // The ServerError that says why one of the files cannot be read, or null.
  readError: null,

  async follow() {
    while (settings.follows_rules) {
      try {
        await this.poll();
      } catch (error) {
        // Without the server, nobody would notice that a result has become wrong.
        if (error instanceof ConnectionError) storage.reportLostConnection();
        await sleep(RETRY_MILLISECONDS);
      }
      await sleep(this.POLL_MILLISECONDS);
    }
  },

  async poll() {
    const { version, read_error: readError } = await callServer("rules", {});
    if (version === this.version) return;
    Object.assign(this, { version, readError: readError ? new ServerError(readError) : null });
    editor.reread();
    editor.publish();
  },

  // Returns whether the server has refused a request because the rules have changed since the page last asked.
  // If so, `version` is dropped until the next poll.
  checkStale(error) {
    if (error.kind === "stale") this.version = null;
    return error.kind === "stale";
  },
};

// New signs can change which lines are rows. If the file can no longer be read, its levels stay as they are.
editor.handlers.reread = async () => {
  const { draft } = editor;
  const pack = rules.readError ? null : await editor.readText(getFileText({ pack: draft.pack })).catch(() => null);
  const hasSameCount = pack?.levels.length === editor.levels.length;
  if (hasSameCount && pack.levels.some((level, index) => level !== editor.levels[index])) amend(draft, pack);
  else if (pack && !hasSameCount) editor.change({ pack, selected: pack.levels[0].id });
};
