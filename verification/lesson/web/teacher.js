// The model beside Hirashima's measurements, which are shown to the digits he gave.

function showMeasured() {
  const rows = DATA.measured.map(({ plywood, angle, size, deflection, model, percent }) => [
    plywood,
    `${angle}°`,
    size.join(" × "),
    deflection.toFixed(3),
    figure(model),
    `${percent[0] > 0 ? "+" : ""}${figure(percent, 1)} %`,
  ]);
  fillTable(byId("measured-rows"), rows);
}
