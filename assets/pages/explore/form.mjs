// Shows the server's form in whichever controls carry an option's name, and runs Auto.
import { byId, fill, findAll } from "../../core/dom.mjs";
import { forget, openQuestions } from "../../core/questions.mjs";
import { percent, withDecimalPoint } from "../../core/words.mjs";
import { removableItem } from "../../views/lists.mjs";

/** @param {number} power */
const valueAt = (power) => String(Number((10 ** power).toPrecision(2)));
/** @param {string} value */
const shortened = (value) => String(Number(Number(value).toPrecision(6)));

/** @param {Explore} page */
export function showForm(page) {
  for (const field of findAll("[data-control]", page.root)) {
    const { option = "", control = "", kind } = field.dataset;
    if (kind === "strength") showStrength(page, option, control);
    else {
      page.watch(["form"], ({ form }) => {
        const [options, [reason]] = [form?.choices[option], findAll("[data-when$='=auto']", field)];
        field.classList.toggle("unused", form?.unused.includes(option) ?? option === "run");
        if (reason && form?.reasons[option]) reason.textContent = form.reasons[option];
        if (form)
          page.controls.set(control, { value: form.query[option], ...(options && { options }) });
      });
    }
  }
  page.watch(["form"], ({ form }) => fill("preparation-in-use", form?.preparation));
  offerKinds(page);
  offerAuto(page);
}

/** A slider in powers of ten, and a box. @param {Explore} page @param {string} option @param {string} id */
function showStrength(page, option, id) {
  const [slider, box, { controls, changes }] = [`${id}-slider`, `${id}-input`, page];
  changes[box] = (text) =>
    page.changeSettings({ [option]: withDecimalPoint(text ?? "") || "auto" });
  changes[slider] = (power) => {
    page.changeSettings({ [option]: valueAt(power) });
    controls.set(box, { value: valueAt(power) });
  };
  // While a thumb is held, the box shows the value that letting go would choose.
  changes[`${slider}-drag`] = (power) => {
    const { form } = page.state;
    if (!form || !byId(slider).matches(":active")) return;
    const isBack = power === controls.value(slider);
    controls.set(box, { value: isBack ? shortened(form.query[option]) : valueAt(power) });
  };
  page.watch(["form"], ({ form }) => {
    const range = form?.sliders[option];
    if (!range) return;
    const value = shortened(form.query[option]);
    const power = Math.round(Math.log10(+value) / range.step) * range.step;
    const nearest = Math.max(range.min, Number(power.toFixed(2)));
    controls.set(slider, { ...range, value: nearest, disabled: false });
    controls.set(box, { value });
    findAll(`[data-control="${id}"] .slider`)[0].dataset.reading = value;
  });
}

/** @param {Explore} page */
function offerKinds(page) {
  page.changes["kind-signal"] = (n) => page.update({ kindOf: page.state.form?.kinds.signals[n] });
  page.changes.kind = (kind) => page.tellKind(String(page.state.kindOf), kind);
  page.watch(["form", "kindOf"], ({ form, kindOf = "" }) => {
    if (!form) return;
    const { signals, told } = form.kinds;
    const number = signals.indexOf(kindOf);
    if (kindOf && number < 0) return page.update({ kindOf: "" });
    findAll("[data-field=kinds]")[0].classList.toggle("unused", form.unused.includes("kinds"));
    const options = signals.length ? form.choices["kind-signal"] : [];
    page.controls.set("kind-signal", { options, value: kindOf ? String(number) : null });
    page.controls.set("kind", { value: new Map(told).get(kindOf) ?? "auto" });
    const rows = told.map(([name, kind]) => {
      const [show, undo] = [() => page.update({ kindOf: name }), () => page.tellKind(name, "auto")];
      return removableItem(name, kind, show, `Guess the kind of ${name} again`, undo);
    });
    fill("kind-list", rows);
  });
}

/** @param {Explore} page It stays in use during the search, and its user can overrule that. */
function offerAuto(page) {
  /** @param {Progress} [progress] */
  const running = (progress) => {
    fill("auto", progress ? "Stop" : "Auto");
    fill("auto-progress", progress && `Searching: ${percent(progress)}`);
    byId("auto-hint").hidden = Boolean(progress);
  };
  page.watch(["solving"], () => openQuestions.has("auto") || running());
  page.actions.auto = async () => {
    const isStop = openQuestions.has("auto");
    running(isStop ? undefined : {});
    if (isStop) return forget("auto");
    /** @param {string} words */
    const error = (words) => {
      running();
      page.fail(words);
    };
    const chosen = await page.ask("auto", { query: page.state.settings }, { running, error });
    running();
    page.remark = [chosen.remark, chosen.doubt ? "warning" : ""];
    page.changeSettings(chosen.query);
  };
}
