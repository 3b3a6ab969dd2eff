// Potentials are known only up to a constant. Every one that headfield shows or writes is against their average.
import { addTo, rowsIn, type Rows } from "../math/rows.js";
import { NEEDS_REFERENCE, type Sensor } from "./sensor.js";

/** Takes each group's mean away, in place. A group is 1 at its rows and 0 elsewhere. By default all rows are one group. */
export function averageReference(rows: Rows, groups?: Rows): Rows {
  for (const members of groups?.map((group) => rows.filter((_, i) => group[i])) ?? [rows]) {
    const sum = new Float64Array(rows[0].length);
    for (const row of members) addTo(sum, row);
    for (const row of members) addTo(row, sum, -1 / members.length);
  }
  return rows;
}

/** Puts the sensors of each type that needs a reference on their own average, in place. `gain` has a row for each. */
export function referenceByType(gain: Float64Array, sensors: readonly Pick<Sensor, "type">[]): Float64Array {
  const types = [...new Set(sensors.map(({ type }) => type))].filter((type) => NEEDS_REFERENCE[type]);
  const groups = types.map((type) => Float64Array.from(sensors, (sensor) => Number(sensor.type === type)));
  averageReference(rowsIn(gain, sensors.length), groups);
  return gain;
}
