"""MNE's sLORETA (free orientation, SNR 3, no depth weighting) on given maps. Prints the peak source of each.

Usage: mne_sloreta.py FOLDER, which holds gain.npy, sources.npy, covariance.npy and maps.npy (cases x electrodes).
"""
import json
import sys

import mne
import numpy as np

mne.set_log_level("ERROR")
gain, sources, covariance, maps = (
    np.load(f"{sys.argv[1]}/{name}.npy") for name in ("gain", "sources", "covariance", "maps")
)
names = [f"E{e}" for e in range(len(gain))]
info = mne.create_info(names, 1000, "eeg")
info["dev_head_t"] = mne.Transform("meg", "head")
for channel in info["chs"]:
    channel["loc"][:3] = [0, 0, 0.1]
# MNE builds the container on a plain sphere. The gain under test then takes the place of its own.
space = mne.setup_volume_source_space(pos=dict(rr=sources, nn=np.tile([0.0, 0, 1], (len(sources), 1))))
sphere = mne.make_sphere_model((0, 0, 0), 0.1, relative_radii=(0.99, 1), sigmas=(0.33, 0.33))
forward = mne.make_forward_solution(info, None, space, sphere, meg=False)
forward["sol"]["data"], forward["_orig_sol"] = gain, gain.copy()

evoked = mne.EvokedArray(maps.T, info).set_eeg_reference(projection=True)
noise = mne.cov.regularize(mne.Covariance(covariance, names, [], [], 10000), evoked.info, eeg=0.1)
inverse = mne.minimum_norm.make_inverse_operator(evoked.info, forward, noise, loose=1, depth=None)
estimate = mne.minimum_norm.apply_inverse(evoked, inverse, 1 / 9, "sLORETA")
print(json.dumps(estimate.data.argmax(axis=0).tolist()))
