// The current draft (see draft.js), and the queue of commands that change it. The event "change" tells the rest of
// the page to redraw.
//
// All that the user asks for is a command: a plain object whose `type` names a function in `editor.handlers`. The
// commands run one after another, since each builds on the result of the last. They wait in the draft until they
// are done, so they are stored with it, and neither a reload nor a lost connection loses one. A command that the
// server refuses is dropped, with a notice. A command may have:
//   group             a name that it shares with the commands that are undone together with it
//   restartsGroup     it replaces the earlier commands of its group, as a dragged piece leaves no trail
//   isTransient       it is neither stored nor tried again
//   isInterruptible   it may take long and is not worth waiting for, such as a hint
//   opensDraft        it replaces the current draft
class Editor extends EventTarget {
  // The text box is read once the user has not typed for this long.
  static TYPING_MILLISECONDS = 300;

  draft = null;
  // The server's description of the selected level (see view.py), with that level as `level`.
  view = {};
  // Why the server could not read the typed text: `{ text, message }`, or null.
  #failedRead = null;
  #typing = new Debouncer(() => this.#runTasks());
  #isWorking = false;
  #isOffline = false;
  // The command that is running, and the controller that aborts it.
  #running = null;
  #controller = null;
  // The parts of the draft that hold the user's work, as they were when it was last saved.
  #savedWork = [];
  // The draft that the user has left by undoing its opening: its `id`, and how many steps there were to redo here.
  #undoneDraft = null;

  handlers = {
    select: ({ id }) => {
      if (this.levels.some((level) => level.id === id)) this.draft.selected = id;
    },

    // Has the server change the selected level. `fields` describe the edit (see app.py).
    edit: async ({ fields, group, restartsGroup }) => {
      const { pack } = getStateBefore(this.draft, restartsGroup ? group : null);
      const level = pack.levels.find(({ id }) => id === this.draft.selected) ?? this.level;
      this.acceptView(await callServer("edit", { ...fields, document: level }), group, level);
    },

    // Takes back the changes of a group without leaving anything to redo.
    cancel: ({ group }) => commit(this.draft, getStateBefore(this.draft, group), group),

    undo: () => {
      const { draft } = this;
      if (this.textError) {
        const state = { ...draft, typed: null };
        draft.future.push(makeStep(state, draft));
        draft.typed = null;
      } else if (draft.past.length) {
        moveInHistory(draft, "past", "future");
      } else if (draft.previous) {
        this.#resumeNext(draft.previous, storage.id);
      }
    },

    redo: () => {
      if (this.#undoneDraft?.stepsToRedo === this.draft.future.length) this.#resumeNext(this.#undoneDraft.id, null);
      else if (this.draft.future.length) moveInHistory(this.draft, "future", "past");
    },

    // Makes a new draft of the server's answer to a request.
    open: async ({ route, fields }) => {
      const opened = await callServer(route, { game: this.level.game, ...fields });
      await this.#startDraft(opened, storage.id, route === "new" ? "draw" : this.draft.mode);
    },

    // Goes on with a stored draft.
    resume: async ({ id, undoneDraft = null }) => {
      const summary = (await storage.list()).find((each) => each.id === id);
      if (!summary) throw new Error("That draft is no longer stored.");
      this.#switchTo(await storage.load(summary));
      this.#undoneDraft = undoneDraft && { id: undoneDraft, stepsToRedo: this.draft.future.length };
    },
  };

  get levels() {
    return this.draft.pack.levels;
  }

  // The place of the selected level in the pack, counted from 0.
  get index() {
    return this.levels.findIndex(({ id }) => id === this.draft.selected);
  }

  get level() {
    return this.levels[this.index];
  }

  // The reason why the text in the box cannot be read, or "" if it can or has not been tried.
  get textError() {
    return this.#failedRead?.text === this.draft.typed ? this.#failedRead.message : "";
  }

  get hasUnreadText() {
    return this.draft.typed !== null && !this.textError;
  }

  // Whether the pack is about to change, so that what it says now is older than what the user has asked for.
  get isBusy() {
    return this.hasUnreadText || this.draft.commands.some(({ isInterruptible }) => !isInterruptible);
  }

  get canUndo() {
    return Boolean(this.draft.past.length || this.draft.previous || this.textError);
  }

  get canRedo() {
    return Boolean(this.draft.future.length || this.#undoneDraft);
  }

  // Shows the first draft: the last one, unless there is none or the studio was just started with a level.
  async start() {
    let last = null;
    try {
      const hasMigrated = await migrateOldDrafts();
      last = await storage.findLast();
      const wasThisRun = last?.run === settings.run && !hasMigrated;
      if (last && (!settings.was_asked_for || wasThisRun)) this.#switchTo(await storage.load(last));
    } catch (error) {
      notify(`The last draft is still stored, but cannot be opened now. ${toSentence(error.message)}`, "start");
    }
    if (!this.draft && settings.was_asked_for) {
      await this.#startDraft(settings.start, last?.id ?? null, "draw");
      if (last && !last.fingerprint)
        notify(`Your last draft, "${last.title}", is under Recent. Undo returns to it.`, "tip");
    } else if (!this.draft) {
      this.#switchTo(makeDraft(settings.start)); // an example is not stored until the user works on it
      storage.attach(this.draft);
    }
    this.#runTasks();
  }

  async #startDraft(opened, previous, mode) {
    const draft = { ...makeDraft(opened), mode, previous };
    await storage.add(draft);
    this.#switchTo(draft);
  }

  // Adds a command to the queue.
  run(command) {
    if (command.type !== "play") this.interrupt();
    if (command.restartsGroup && this.waitingCommand?.group === command.group) this.draft.commands.pop();
    this.draft.commands.push(command);
    this.save();
    this.#runTasks();
  }

  // The last command of the queue if it has not started yet, so that more can be added to it.
  get waitingCommand() {
    const last = this.draft.commands.at(-1);
    return last === this.#running ? undefined : last;
  }

  // Ends the commands that are not worth waiting for.
  interrupt() {
    if (this.#running?.isInterruptible) this.#controller.abort();
    this.draft.commands = this.draft.commands.filter(
      (command) => !command.isInterruptible || command === this.#running,
    );
  }

  // Takes the text of the box. It is read when the user pauses, or before the next command.
  type(text) {
    this.draft.typed = text;
    this.save();
    this.#typing.request(Editor.TYPING_MILLISECONDS);
  }

  // Reads the file and draws the level again, since the rules have changed what they mean.
  reread() {
    this.#failedRead = null;
    this.view = { ...this.view, isStale: true };
    this.run({ type: "reread", isTransient: true });
  }

  // Changes the pack in a way that can be undone.
  change(changes, group = null) {
    const { draft } = this;
    notify("", "tip");
    if (this.textError) {
      commit(draft, { ...changes, typed: null }, group);
      notify("This edit has replaced the text that could not be read. Undo brings it back.");
    } else {
      // Any typed text is newer than the change, so it stays in the box, and out of the change's undo step.
      const { typed } = draft;
      draft.typed = null;
      commit(draft, { ...changes, typed: null }, group);
      draft.typed = typed;
      notify("");
      const message = "The text that you typed replaces an edit that was still under way. Undo restores the edit.";
      if (group !== textBox.group) notify(typed === null ? "" : message, "typing");
    }
    this.#undoneDraft = null;
  }

  // Takes the server's view after an edit of `edited`, which is the selected level or an earlier state of it.
  acceptView(view, group = null, edited = this.level) {
    const changed = { id: edited.id, ...view.document };
    const level = JSON.stringify(changed) === JSON.stringify(edited) ? edited : changed;
    this.change({ pack: { ...this.draft.pack, levels: this.levels.with(this.index, level) } }, group);
    this.view = { ...view, level };
  }

  // Applies changes that have no undo step, such as that of the mode, and stores the draft.
  save(changes = {}) {
    const { pack, typed, moveLists, commands } = Object.assign(this.draft, changes);
    const work = [pack, typed, moveLists];
    const hasWaitingWork = commands.some(
      ({ type, isTransient }) => (type === "edit" || type === "play") && !isTransient,
    );
    storage.save(hasWaitingWork || work.some((part, index) => part !== this.#savedWork[index]));
    this.#savedWork = work;
  }

  // Stores the draft, and has the page show it.
  publish() {
    this.save();
    this.dispatchEvent(new Event("change"));
    this.#runTasks();
  }

  // Waits until all commands are done and their result is shown, or until the server has failed to answer.
  async settle() {
    this.#typing.flush();
    while (this.#isWorking && !this.#isOffline && !this.#running?.isInterruptible) await sleep(5);
  }

  // Queues a command that opens another draft. By then, the running command is no longer stored with this one.
  #resumeNext(id, undoneDraft) {
    this.draft.commands.splice(1, 0, { type: "resume", id, undoneDraft, opensDraft: true, isTransient: true });
  }

  #switchTo(draft) {
    // The commands that the user has given since asking for the new draft are meant for it.
    draft.commands.push(...(this.draft?.commands.splice(0) ?? []).filter((command) => command !== this.#running));
    this.draft = draft;
    this.#savedWork = [draft.pack, draft.typed, draft.moveLists];
    this.#undoneDraft = null;
    notify("");
    notify("", "tip");
  }

  // Works until nothing is left to do. A task that gets no answer from the server is tried again.
  async #runTasks() {
    if (this.#isWorking) return;
    [this.#isWorking, this.#isOffline] = [true, false];
    for (let task = this.#findTask(); task; task = this.#findTask()) {
      try {
        await task();
        this.#isOffline = false;
      } catch (error) {
        this.#isOffline = error instanceof ConnectionError;
        if (this.#isOffline) storage.reportLostConnection();
        else if (error.name !== "AbortError") notify(error.message);
      }
      this.publish();
      if (this.#isOffline && this.#findTask()) await sleep(RETRY_MILLISECONDS);
    }
    this.#isWorking = false;
  }

  // Returns what to do next, if anything. Typed text is read before any command, since commands build on it. The view
  // is skipped while edits wait, because each of them brings a new one.
  #findTask() {
    const [command] = this.draft.commands;
    const lacksView = this.view.level !== this.level || this.view.isStale;
    const hasWaitingEdit = command && command.type !== "play";
    const shouldLoadView = lacksView && (this.hasUnreadText || !hasWaitingEdit);
    const shouldReadText = this.hasUnreadText && (command || !this.#typing.isWaiting);
    if (shouldLoadView) return () => this.#loadView();
    if (shouldReadText) return () => this.#readTyped();
    return command && (() => this.#runCommand(command));
  }

  async #runCommand(command) {
    [this.#running, this.#controller] = [command, new AbortController()];
    let isDone = true;
    try {
      await this.handlers[command.type](command, this.#controller.signal);
    } catch (error) {
      isDone = !(error instanceof ConnectionError) || command.isTransient;
      throw error;
    } finally {
      this.#running = null;
      if (isDone) this.draft.commands = this.draft.commands.filter((other) => other !== command);
    }
  }

  async #loadView() {
    const { level } = this;
    try {
      this.view = { ...(await callServer("edit", { document: level })), level };
    } catch (error) {
      this.view = { level, isStale: error instanceof ConnectionError };
      throw error;
    }
  }

  // Reads the typed text into the pack. If it cannot be read, the box and the board stay as they are.
  async #readTyped() {
    const { draft } = this;
    const text = draft.typed;
    try {
      // Levels may have run together while the user typed. They get their ids back from the state before that.
      const { group } = textBox;
      const before = getStateBefore(draft, group);
      const pack = await this.readText(text, before.pack);
      const findLevel = (wanted) => pack.levels.find(({ id }) => id === wanted);
      const { id: selected } =
        findLevel(before.selected) ?? findLevel(draft.selected) ?? pack.levels[this.index] ?? pack.levels.at(-1);
      if (draft.typed === text) draft.typed = null;
      this.#failedRead = null;
      this.change({ pack, selected }, group);
      if (pack.levels.every(({ drawing }) => !drawing)) readBack.accept(pack);
    } catch (error) {
      if (error instanceof ConnectionError) throw error;
      this.#failedRead = { text, message: error.message };
    }
  }

  // Returns the pack in a changed text of the file `oldPack`.
  async readText(text, oldPack = this.draft.pack) {
    const { pack } = await callServer("open", { game: this.level.game, text, typed: true });
    return adoptLevels(oldPack, pack);
  }
}

const editor = new Editor();
const canBePlayed = () => !editor.view.free_cells && !editor.view.problem;
const isDrawing = () => Boolean(editor.view.panel) && (editor.draft.mode === "draw" || !canBePlayed());

// Returns the number of lines of the file in front of a level.
function countLinesAbove(level) {
  const { pack } = editor.draft;
  const index = Math.max(
    0,
    pack.levels.findIndex(({ id }) => id === level.id),
  );
  const levels = [...pack.levels.slice(0, index), { ...level, text: "" }];
  return getFileText({ pack: { ...pack, levels, tail: "" } }).split(/\r\n?|\n/).length - 1;
}

// Returns a message about a level as a sentence, with its line counted from the start of the file.
function describeLevelError(message, level) {
  return toSentence(message.replace(/^line (\d+)/, (_, number) => `line ${Number(number) + countLinesAbove(level)}`));
}
