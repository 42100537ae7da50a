// λ and β: a slider in powers of ten, and a box for the exact value.
{
  const page = tvgl.explore;
  const valueAt = (power) => String(Number((10 ** power).toPrecision(2)));
  const shortened = (value) => String(Number(Number(value).toPrecision(6)));
  // A decimal comma is accepted. "1,000" could mean two things, so it is left to be refused.
  const typed = (text) => text.trim().replace(/^(0?),(\d+)$|^(\d+),(\d{1,2})$/, "$1$3.$2$4");

  for (const name of ["lam", "beta"]) {
    const [slider, box] = [`${name}-slider`, `${name}-input`];

    page.controls[slider] = (power) => {
      page.changeSettings({ [name]: valueAt(power) });
      page.setControl(box, { value: valueAt(power) });
    };
    page.controls[box] = (text) => page.changeSettings({ [name]: typed(text ?? "") || "auto" });

    page.watch(["form"], ({ form }) => {
      const range = form.sliders[name];
      if (!range) return;
      const value = shortened(form.query[name]);
      const steps = Math.round(Math.log10(value) / range.step);
      const power = Math.max(range.min, Number((steps * range.step).toFixed(2)));
      page.setControl(slider, { ...range, value: power, disabled: false });
      page.setControl(box, { value });
      tvgl.whenFound(
        tvgl.byId("explore"),
        () => document.querySelector(`#${slider} [role=slider]`),
        (thumb) => thumb.setAttribute("aria-valuetext", value),
      );
    });
  }

  // While a thumb is held, the box shows the value that letting go would choose.
  page.sliderDragged = (name, power) => {
    const isHeld = document.querySelector(`#${name}-slider:active`);
    if (!page.isOpen || !page.state.form || !isHeld) return;
    const isBack = power === page.controlValue(`${name}-slider`);
    const value = isBack ? shortened(page.state.form.query[name]) : valueAt(power);
    page.setControl(`${name}-input`, { value });
  };
}
