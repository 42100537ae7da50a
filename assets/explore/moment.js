// The box that goes to any date or time. Between two slices, the network is inferred.
{
  const page = tvgl.explore;

  page.controls["go-to"] = (text) => {
    if (!page.state.result) return;
    page.stopPlaying();
    page.notify("");
    page.update({ at: text?.trim() || null, moment: null });
  };

  page.watch(["result", "at"], ({ at, clock }) => {
    page.setControl("go-to", { placeholder: `Go to ${clock.example}`, value: at ?? "" });
    if (!at) return void tvgl.openQuestions.delete("moment");
    page.ask("moment", { at }, ({ frame, t, ...moment }) => {
      const view = page.state.view === "change" ? "network" : page.state.view;
      page.moveTo(t, { at, view, moment: { ...moment, ...page.sliceOf(frame) } });
    });
  });
}
