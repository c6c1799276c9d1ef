// Follows the files of --game and --rules. The page asks the server for their version, and reacts when it changes.
const rules = {
  POLL_MILLISECONDS: 400,
  // The version that all results on the page are about, or null if it is known to be out of date.
  version: settings.rules_version,
  // The ServerError that says why one of the files cannot be read, or null.
  readError: null,

  async follow() {
    for (; settings.follows_rules; await sleep(this.POLL_MILLISECONDS)) {
      try {
        const { version, read_error: readError } = await callServer("rules", {});
        if (version === this.version) continue;
        Object.assign(this, { version, readError: readError ? new ServerError(readError) : null });
        editor.reread();
        editor.publish();
      } catch (error) {
        // Without the server, nobody would notice that a result has become wrong.
        if (error instanceof ConnectionError) storage.reportLostConnection();
        await sleep(RETRY_MILLISECONDS);
      }
    }
  },

  // Returns whether the server has refused a request because the rules have changed since the page last asked.
  checkStale(error) {
    if (error.kind === "stale") this.version = null;
    return error.kind === "stale";
  },
};

// New signs can change which lines are rows. If the file no longer reads, its levels stay, each with its own error.
editor.handlers.reread = async () => {
  const { draft } = editor;
  const pack = rules.readError ? null : await editor.readText(getFileText({ pack: draft.pack })).catch(() => null);
  const isSameLevels = pack?.levels.length === editor.levels.length;
  if (isSameLevels && pack.levels.some((level, index) => level !== editor.levels[index])) amend(draft, pack);
  else if (pack && !isSameLevels) editor.change({ pack, selected: pack.levels[0].id });
};
