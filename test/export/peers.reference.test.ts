import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readLeadfield } from "../../core/formats/leadfields/read.js";
import { distance } from "../../core/geometry/vector.js";
import { loadModel } from "../../core/study/load/index.js";
import { loadLandmarks } from "../../core/study/load/landmarks.js";
import { readStudy } from "../../core/study/read.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { forward } from "../../host/forward.js";
import { solveStudy } from "../../host/leadfield.js";
import { CAP_32, sphereCap } from "../../testbed/eeg.js";
import { THREE_LAYERS, writeSphereStudy } from "../../testbed/heads.js";
import { sharedPath } from "../../testbed/machine.js";
import { expectClose } from "../formats/support.js";
import { noMne, noShared } from "../support/needs.js";
import { scratchFolder } from "../support/run.js";
import { CONTEXT, expectNear, LEADFIELD, NAMES, python, save } from "./fixtures.js";

/** Defines `in_mri(fwd)`: the gain and positions, taken back to the MRI frame by MNE's own transform. */
const IN_MRI = `
def in_mri(fwd):
    back = mne.transforms.invert_transform(fwd['mri_head_t'])
    move = lambda points, shift=True: mne.transforms.apply_trans(back, np.asarray(points, float), move=shift)
    gain = move(fwd['sol']['data'].reshape(-1, 3), False).reshape(fwd['nchan'], -1)
    return dict(gain=gain - gain.mean(0), sources=move(fwd['source_rr']), names=fwd['sol']['row_names'],
                electrodes=move([ch['loc'][:3] for ch in fwd['info']['chs']]), channels=fwd['info']['ch_names'],
                normals=move(fwd['src'][0]['nn'], False))
`;
const positionsOf = ({ electrodes }: typeof LEADFIELD) => electrodes.flatMap(({ position }) => position);

describe.skipIf(noMne())("other programs read our files", () => {
  test("MNE finds the same gain, positions and head frame, and we read what it saves again", async () => {
    const folder = scratchFolder();
    const [path, again] = [join(folder, "L-fwd.fif"), join(folder, "again-fwd.fif")];
    await save(path, LEADFIELD, CONTEXT);
    const found = python(
      `${IN_MRI}
fwd = mne.read_forward_solution(sys.argv[1])
marks = json.loads(sys.argv[3])
result = dict(in_mri(fwd), trans=fwd['mri_head_t']['trans'], provenance=json.loads(fwd['info']['command_line'])['provenance'],
              own=mne.transforms.get_ras_to_neuromag_trans(marks['nasion'], marks['lpa'], marks['rpa']))
mne.write_forward_solution(sys.argv[2], mne.pick_channels_forward(fwd, ['Fp1', 'Cz']))`,
      path,
      again,
      JSON.stringify(CONTEXT.landmarks),
    );
    expect([found.names, found.channels, found.provenance]).toEqual([NAMES, NAMES, CONTEXT.provenance]);
    expectNear(found.trans, found.own, 1e-6);
    expectNear(found.gain, LEADFIELD.gain, 1e-6);
    expectNear(found.sources, LEADFIELD.sources.positions, 1e-6);
    expectNear(found.normals, LEADFIELD.sources.normals!, 1e-6);
    expectNear(found.electrodes, positionsOf(LEADFIELD), 1e-6);
    const back = await readLeadfield(nodeFiles, again, quietTask);
    expectNear(
      back.gain.subarray(0, 12),
      LEADFIELD.gain.slice(0, 12).map((value, i) => (value - LEADFIELD.gain[60 + i]) / 2),
      1e-6,
    );
  });

  test.each([{ transform: "head-trans.fif" }, { align: "rigid" }])(
    "a forward solution is in the recording's head frame, though the landmarks are not its fiducials (%j)",
    async (placing) => {
      const folder = scratchFolder();
      const cap = sphereCap(CAP_32);
      const fiducials = { nasion: [0, 0.096, -0.028], lpa: [-0.096, 0, -0.028], rpa: [0.096, 0, -0.028] };
      const { positions } = python(
        `cap, marks = (json.loads(text) for text in sys.argv[2:])
to_mri = mne.transforms.translation(0.004, 0.02, -0.03) @ mne.transforms.rotation(0.2, -0.05, 0.1)
in_head = lambda point: mne.transforms.apply_trans(np.linalg.inv(to_mri), point)
info = mne.create_info([e['name'] for e in cap], 100, 'eeg')
info.set_montage(mne.channels.make_dig_montage({e['name']: in_head(e['position']) for e in cap},
                                               **{k: in_head(v) for k, v in marks.items()}, coord_frame='head'))
mne.io.RawArray(np.zeros((len(cap), 10)), info).save(sys.argv[1] + '/eeg_raw.fif')
mne.write_trans(sys.argv[1] + '/head-trans.fif', mne.Transform('head', 'mri', to_mri))
result = dict(positions=[ch['loc'][:3] for ch in info['chs']])`,
        folder,
        JSON.stringify(cap),
        JSON.stringify(fiducials),
      );
      const study = writeSphereStudy(folder, THREE_LAYERS, 3, 4, Float64Array.of(0.01, 0.02, 0.03), {
        electrodes: { file: "eeg_raw.fif", ...placing },
        landmarks: { nasion: [0, 94, -34], lpa: [-97, -6, -23], rpa: [97, -6, -23] },
      });
      const out = join(folder, "L-fwd.fif");
      await solveStudy(study, { out }, quietTask);
      const found = python(
        `result = dict(positions=[ch['loc'][:3] for ch in mne.read_forward_solution(sys.argv[1])['info']['chs']])`,
        out,
      );
      // Projection onto the facets moves an electrode by up to half a millimetre.
      expectClose(found.positions.flat(), positions.flat(), 0.001);
    },
  );

  test("SciPy loads the MAT files, with the fields that each program wants", async () => {
    const folder = scratchFolder();
    await save(join(folder, "fieldtrip.mat"), LEADFIELD, CONTEXT);
    await save(join(folder, "headmodel.mat"), LEADFIELD, CONTEXT);
    await save(join(folder, "openmeeg.mat"), LEADFIELD, { ...CONTEXT, format: "openmeeg" });
    const { ft, bst, om } = python(
      `load = lambda name: {k: v for k, v in scipy.io.loadmat(f'{sys.argv[1]}/{name}.mat', mat_dtype=True).items() if k[0] != '_'}
(model,), b, o = load('fieldtrip').values(), load('headmodel'), load('openmeeg')
f = model[0, 0]
marks = {k: np.array(v) for k, v in json.loads(sys.argv[2]).items()}
origin = (marks['lpa'] + marks['rpa']) / 2
x = marks['nasion'] - origin; x /= np.linalg.norm(x)
y = marks['lpa'] - origin; y -= x * (x @ y); y /= np.linalg.norm(y)
axes = np.array([x, y, np.cross(x, y)])
result = dict(
    ft=dict(shapes={k: f[k].shape for k in ['pos', 'inside', 'leadfield', 'label', 'tri']}, inside=str(f['inside'].dtype), pos=f['pos'],
            gain=np.hstack(f['leadfield'][0]), label=[str(cell[0]) for cell in f['label'][:, 0]], tri=f['tri'],
            words=[str(f[k][0]) for k in ['unit', 'leadfielddimord']], electrodes=f['cfg'][0, 0]['elec'][0, 0]['elecpos']),
    bst=dict(shapes={k: v.shape for k, v in b.items()}, type=str(b['HeadModelType'][0]), gain=b['Gain'].reshape(-1, 3) @ axes,
             pos=b['GridLoc'] @ axes + origin, normals=b['GridOrient'] @ axes),
    om=dict(variables=list(o), shape=o['linop'].shape, gain=o['linop'], dipoles=np.loadtxt(f'{sys.argv[1]}/openmeeg.dip')[4],
            electrodes=np.loadtxt(f'{sys.argv[1]}/openmeeg.patches', usecols=(1, 2, 3))))`,
      folder,
      JSON.stringify(CONTEXT.landmarks),
    );
    expect(ft).toMatchObject({
      shapes: { pos: [4, 3], inside: [4, 1], leadfield: [1, 4], label: [6, 1], tri: [2, 3] },
      inside: "bool",
      label: NAMES,
      tri: [1, 2, 3, 1, 4, 2],
      words: ["m", "{pos}_chan_ori"],
    });
    expect(bst).toMatchObject({
      shapes: { Gain: [6, 12], GridLoc: [4, 3], GridOrient: [4, 3], Comment: [1], EEGMethod: [1] },
      type: "surface",
    });
    for (const empty of [
      "SurfaceFile",
      "MEGMethod",
      "ECOGMethod",
      "SEEGMethod",
      "NIRSMethod",
      "GridAtlas",
      "GridOptions",
      "Param",
    ])
      expect(bst.shapes[empty][0], empty).toBe(0);
    expect(om).toMatchObject({ variables: ["linop"], shape: [6, 12], dipoles: [-0.03, 0, 0.04, 0, 1, 0] });
    for (const { gain } of [ft, bst, om]) expectNear(gain, LEADFIELD.gain, 1e-12);
    for (const { pos } of [ft, bst]) expectNear(pos, LEADFIELD.sources.positions, 1e-12);
    for (const { electrodes } of [ft, om]) expectNear(electrodes, positionsOf(LEADFIELD), 1e-10);
    expectNear(bst.normals, LEADFIELD.sources.normals!, 1e-12);
  });
});

describe.skipIf(noMne() || noShared())("MNE's sample subject", () => {
  test("MNE localises the visual responses with our leadfield", async () => {
    const model = await loadModel(
      await readStudy(nodeFiles, sharedPath("cases/sample-642/study.json")),
      nodeFiles,
      quietTask,
    );
    const { leadfield } = await forward(model, {}, quietTask);
    const setting = { files: nodeFiles, folder: sharedPath("data/heads/sample"), units: "m" as const };
    const path = join(scratchFolder(), "sample-fwd.fif");
    const landmarks = await loadLandmarks("sample-fiducials.fif", setting, quietTask);
    expect(await save(path, leadfield, { head: model.head, landmarks })).toEqual([]);
    const { peaks, gain, sources, electrodes } = python(
      `${IN_MRI}
fwd = mne.read_forward_solution(sys.argv[1])
result = dict(in_mri(fwd), peaks=[])
noise = mne.read_cov(sys.argv[2] + '/sample_eeg-cov.fif')
responses = mne.read_evokeds(sys.argv[2] + '/sample_eeg-ave.fif', ['Right visual', 'Left visual'], baseline=(None, 0), proj=False)
for evoked in responses:
    evoked.info['bads'] = ['EEG 053']
inverse = mne.minimum_norm.make_inverse_operator(responses[0].info, fwd, noise, loose=1.0, depth=None)
for evoked in responses:
    estimate = mne.minimum_norm.apply_inverse(evoked.crop(0.085, 0.085), inverse, 1 / 9, 'sLORETA')
    result['peaks'].append(1e3 * result['sources'][estimate.data[:, 0].argmax()])`,
      path,
      sharedPath("data/recordings/sample"),
    );
    expectNear(gain, leadfield.gain, 1e-6);
    expectNear(sources, leadfield.sources.positions, 1e-6);
    expectNear(electrodes, positionsOf(leadfield), 1e-6);
    expect(distance(peaks[0], [-30, -70, -3])).toBeLessThan(20);
    expect(distance(peaks[1], [34, -75, 13])).toBeLessThan(20);
  });

  test("we read MNE's own leadfield as MNE does", async () => {
    const path = sharedPath("data/formats/fif/sample-eeg-vol15-fwd.fif");
    const { shape } = JSON.parse(readFileSync(sharedPath("data/formats/expected.json"), "utf8")).files[
      "fif/sample-eeg-vol15-fwd.fif"
    ];
    const expected = python(`${IN_MRI}\nresult = in_mri(mne.read_forward_solution(sys.argv[1]))`, path);
    const found = await readLeadfield(nodeFiles, path, quietTask);
    expect([found.electrodeCount, found.sourcePositions?.length, found.names]).toEqual([...shape, expected.names]);
    expectNear(found.gain, expected.gain, 1e-6);
    expectNear(found.sourcePositions, expected.sources, 1e-6);
    expectNear(found.electrodePositions, expected.electrodes, 1e-6);
  });
});
