// A network that switches or bends: its results were worked out beforehand, on a grid of the sliders' values.

import { unpacked } from "./numbers.js";

export class Stored {
  constructor(study) {
    this.study = study;
  }

  result(choice, v) {
    const { sliders, grid } = this.study;
    const place = sliders.reduce((sum, each) => sum * each.points.length + each.points.indexOf(v[each.index]), 0);
    const found = grid[place][choice.view === "diagram" ? "stationary" : choice.view];
    if (found.error) throw new RangeError(found.error);
    return {
      ...found,
      state: new Map(found.state),
      times: found.times && [...unpacked(found.times)],
      t: found.t && unpacked(found.t),
      columns: found.columns?.map(unpacked),
      means: found.means?.map(unpacked),
    };
  }
}
