import { BLOCK, CHANNEL_KIND, UNIT_VOLT } from "../../core/formats/fif/codes.js";
import { block, channelTag, encodeFif } from "../../core/formats/fif/write.js";
import { cellValue, matrixValue, structValue, textValue } from "../../core/formats/mat/value.js";
import { writeMat } from "../../core/formats/mat/write.js";
import type { Vec3 } from "../../core/geometry/vector.js";
import { digitisedTag } from "../support/fif.js";

/** Three electrodes, written out in every format. */
export const NAMES = ["Fp1", "T7", "Cz"];
export const POINTS: Vec3[] = [
  [-29.5, 84, -7],
  [-84.25, -16, -9.5],
  [0.5, -9, 100],
];

const rows = (line: (name: string, point: Vec3, number: number) => string) =>
  NAMES.map((name, e) => `${line(name, POINTS[e], e + 1)}\n`).join("");
const german = (point: Vec3, separator: string) => point.join(separator).replaceAll(".", ",");

export const CARTESIAN: Record<string, string> = {
  "plain.tsv": `name\tx\ty\tz\n${rows((name, p) => [name, ...p].join("\t"))}`,
  "quoted.csv": `"Label","X","Y","Z"\n${rows((name, p) => [name, ...p].map((cell) => `"${cell}"`).join(", "))}`,
  "german.csv": `sep=;\nMessung vom 1.2.2024, Raum 3;;;\n;;;\nElektrode;X;Y;Z;\n${rows((name, p) => `${name};${german(p, ";")};\n;;;`)}`,
  "quoted-commas.csv": `name,x,y,z\n${rows((name, p) => `${name},"${german(p, '","')}"`)}`,
  "reordered.csv": `#,Z,Impedance,Channel name,Pos X,y\n${rows((name, [x, y, z], n) => [n, z, 5, name, x, y].join())}`,
  "wrapped.csv": `name,"x\n(MNI)",y,z,note\n${rows((name, p) => `${name},${p.join()},"two\nlines, ""quoted"""`)}`,
  "offset.csv": `,,,,\n,name,x,y,z\n${rows((name, p) => `,${name},${p.join()}`)}`,
  "typed.txt": `Positions of the cap\n# name x y z\n${rows((name, p) => `  ${name}   ${german(p, "  ").replaceAll("-", "−")}`)}`,
  "markdown.txt": `\`\`\`\n| name | x | y | z |\n|---|--:|--:|--:|\n${rows((name, p) => `| ${name} | ${p.join(" | ")} |`)}\`\`\`\n`,
  "lined-up.txt": `name\tx\ty\tz\n${rows((name, p, n) => `${name}${"\t".repeat(n)}${p.join("\t")}`)}`,
  "from-r.txt": `"x" "y" "z"\n${rows((name, p) => `"${name}" ${p.join(" ")}`)}`,
  "simnibs.csv": rows((name, p) => `Electrode,${p.join()},${name}`),
  "cap.sfp": rows((name, p) => `${name} ${p.join(" ")}`),
  "cap.xyz": rows((name, p, n) => `${n}\t${p.join("\t")}\t${name}`),
  "normals.patches": rows((name, p) => `${name} ${p.join(" ")} 0 0 1`),
  "labels.elc": `# ASA\nUnitPosition\tmm\nNumberPositions=\t3\nPositions\n${rows((_, p) => p.join(" "))}Labels\n${NAMES.join("\t")}\n`,
  "colons.elc": `NumberPositions= 3\nPositions\n${rows((name, p) => `${name} :\t${p.join("\t")}`)}Labels\n${NAMES.join(" ")}\n`,
  "cap.hpts": `# points\ncardinal 1 -80 0 0\nhpi 1 1 2 3\n${rows((name, p) => `eeg ${name} ${p.join(" ")}`)}extra 1 5 5 90\n`,
  "bare.ced": rows((name, [x, y, z], n) =>
    [n, name, ((Math.atan2(x, y) * 180) / Math.PI).toFixed(1), 0.5, y, -x, z, 0, 0, 90, "EEG"].join("\t"),
  ),
  "cap.ced": `Number\tlabels\ttheta\tX\tY\tZ\n${rows((name, [x, y, z], n) => [n, name, 0, y, -x, z].join("\t"))}`,
  "polhemus.elp": `3\t2\n//Probe file\n1\n%N\tName\n0\t3\n%F\t0.1 0 0\n${rows((name, p) => `%S\t400\n%N\t${name}\n${p.join("\t")}`)}`,
  "measured.bvef": `<Electrodes>\n${rows((name, [x, y, z]) => {
    const [radius, degrees] = [Math.hypot(x, y, z), 180 / Math.PI];
    const angles = `<Theta>${Math.sign(x) * Math.acos(z / radius) * degrees}</Theta><Phi>${Math.atan(y / x) * degrees}</Phi>`;
    return `<Electrode><Name>${name}</Name>${angles}<Radius>${radius}</Radius></Electrode>`;
  })}</Electrodes>\n`,
};

/** Fp1 18° left of the nose and T7 at the left ear, both on the equator, and Cz on top. */
export const ANGULAR: Record<string, string> = {
  "easycap.txt": "Site  Theta  Phi\nFp1 -90 -72\nT7 -90 0\nCz 0 0\n",
  "besa.elp": "3\nEEG Fp1 -90 -72 1\nEEG T7 -90 0 1\nCz 0 0\nREF Cz\n",
  "cap.locs": "1\t-18\t0.5\tFp1\n2\t-90\t0.5\tT7\n3\t0\t0\tCz\n",
  "cap.csd": "// Label Theta Phi Radius X Y Z\nFp1 108 0 1 -0.309017 0.9510565 0\nT7 180 0 1 -1 0 0\nCz 0 90 1 0 0 1\n",
  "sphere.ced": "labels\tX\tY\tZ\nFp1\t0.9510565\t0.309017\t0\nT7\t0\t1\t0\nCz\t0\t0\t1\nECG\t\t\t\n",
  "ideal.bvef": `<Electrodes>${[
    ["Fp1", -90, -72, 1],
    ["T7", -90, 0, 1],
    ["Cz", 0, 0, 1],
    ["ECG", 0, 0, 0],
  ]
    .map(
      ([name, theta, phi, radius]) =>
        `<Electrode><Name>${name}</Name><Theta>${theta}</Theta><Phi>${phi}</Phi><Radius>${radius}</Radius></Electrode>`,
    )
    .join("\n")}</Electrodes>`,
};

const channel = (name: string, kind: number, position: Vec3) => ({
  name,
  kind,
  position,
  unit: UNIT_VOLT,
  range: 1,
  calibration: 1,
});

export const BINARY_ELECTRODES: Record<string, Uint8Array> = {
  "info.fif": encodeFif([
    block(
      BLOCK.measInfo,
      block(BLOCK.isotrak, digitisedTag({ kind: 1, id: 1, position: [-0.0625, 0, 0] })),
      ...NAMES.map((name, e) => channelTag(channel(name, CHANNEL_KIND.eeg, POINTS[e]), e + 1)),
      channelTag(channel("STI", CHANNEL_KIND.trigger, [1, 1, 1]), 4),
    ),
  ]),
  "channel.mat": writeMat({
    Channel: structValue(
      ...[...NAMES, "ECG"].map((name, e) => ({
        Name: textValue(name),
        Type: textValue(e < 3 ? "EEG" : "ECG"),
        Loc: matrixValue(POINTS[e % 3], 1),
      })),
    ),
  }),
  "elec.mat": writeMat({
    elec: structValue({
      label: cellValue(NAMES.map(textValue)),
      elecpos: matrixValue(POINTS.flat(), 3),
      unit: textValue("mm"),
    }),
  }),
};

export const EGI_COORDINATES = `<coordinates xmlns="http://www.egi.com/coordinates_mff"><sensorLayout><sensors>
<sensor><name></name><number>1</number><type>0</type><x>5.5</x><y>6</y><z>-2</z></sensor>
<sensor><name>VREF</name><number>129</number><type>1</type><x>0</x><y>0</y><z>9</z></sensor>
<sensor><name>Left periauricular point</name><number>2011</number><type>2</type><x>-7</x><y>0</y><z>-3</z></sensor>
</sensors></sensorLayout></coordinates>`;
