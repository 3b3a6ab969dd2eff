"""Where MNE puts the source of given maps, by eLORETA and by its dipole fit. Prints both lists of positions as JSON.

Usage: mne_peaks.py FOLDER, which holds gain.npy, sources.npy, electrodes.npy, layers.npy (radius and conductivity),
covariance.npy and maps.npy (cases x electrodes).
"""
import json
import sys

import mne
import numpy as np

mne.set_log_level("ERROR")
gain, sources, electrodes, layers, covariance, maps = (
    np.load(f"{sys.argv[1]}/{name}.npy") for name in ("gain", "sources", "electrodes", "layers", "covariance", "maps")
)
names = [f"E{e}" for e in range(len(gain))]
info = mne.create_info(names, 1000, "eeg")
info["dev_head_t"] = mne.Transform("meg", "head")
info.set_montage(mne.channels.make_dig_montage(dict(zip(names, electrodes)), coord_frame="head"))
radii, conductivities = layers.T
sphere = mne.make_sphere_model((0, 0, 0), radii[-1], relative_radii=radii / radii[-1], sigmas=conductivities)
evoked = mne.EvokedArray(maps.T, info).set_eeg_reference(projection=True)
noise = mne.cov.regularize(mne.Covariance(covariance, names, [], [], 10000), evoked.info, eeg=0.1)

# eLORETA has the gain under test in the place of MNE's own. The dipole fit has MNE's spheres, and no grid.
space = mne.setup_volume_source_space(pos=dict(rr=sources, nn=np.tile([0.0, 0, 1], (len(sources), 1))))
forward = mne.make_forward_solution(info, None, space, sphere, meg=False)
forward["sol"]["data"], forward["_orig_sol"] = gain, gain.copy()
inverse = mne.minimum_norm.make_inverse_operator(evoked.info, forward, noise, loose=1, depth=None)
estimate = mne.minimum_norm.apply_inverse(evoked, inverse, 1 / 9, "eLORETA")
dipoles, _ = mne.fit_dipole(evoked, noise, sphere)
print(json.dumps({"eloreta": sources[estimate.data.argmax(axis=0)].tolist(), "dipole": dipoles.pos.tolist()}))
