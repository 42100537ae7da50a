// Asks the server; tvgl/dashboard/questions.py answers. A question replaces the one of the same
// name before it, whose answer is then ignored.
{
  const open = new Map();
  let numbered = 0;

  const send = (name, entry) => {
    entry.number = ++numbered;
    tvgl.setProps(`ask-${name}`, { data: { ...entry.question, number: entry.number } });
  };

  // `handlers` has `answer(value)`, `error(words)` and perhaps `running({fraction, message})`.
  tvgl.ask = (name, question, handlers) => {
    open.set(name, { question, handlers });
    send(name, open.get(name));
  };

  tvgl.openQuestions = open;

  window.dash_clientside.questions = {
    receive(reply) {
      const entry = open.get(reply?.name);
      if (!entry || entry.number !== reply.number) return;
      if (reply.running) {
        entry.handlers.running?.(reply.running);
        send(reply.name, entry);
        return;
      }
      open.delete(reply.name);
      if ("error" in reply) entry.handlers.error(reply.error);
      else entry.handlers.answer(reply.answer);
    },
  };

  // The stores that carry the questions leave with their page.
  for (const event of ["popstate", "_dashprivate_pushstate"]) {
    window.addEventListener(event, () => open.clear());
  }
}
