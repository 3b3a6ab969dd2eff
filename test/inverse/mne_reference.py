"""MNE's filters and inverse solutions for the arrays in a JSON file. Prints them as JSON."""
import json
import sys

import mne
import numpy as np
from scipy.signal import iirnotch

mne.set_log_level("ERROR")
with open(sys.argv[1], encoding="utf-8") as file:
    given = {key: np.array(value) for key, value in json.load(file).items()}


def butterworth(samples, low, high, order):
    design = dict(order=order, ftype="butter", output="sos")
    return mne.filter.filter_data(samples, 500, low, high, method="iir", iir_params=design)


found = dict(
    band=butterworth(butterworth(given["samples"], 0.5, None, 2), None, 80, 4),
    notch=mne.filter.filter_data(
        given["samples"], 125, 49, None, method="iir", iir_params=dict(zip("ba", iirnotch(50, 25, 125)), padlen=1000)
    ),
    spectrum=mne.time_frequency.psd_array_welch(
        given["samples"] - given["samples"].mean(), 500, n_fft=2048, n_per_seg=1000, n_overlap=500, window="hann"
    )[0],
)

names = [f"E{e}" for e in range(len(given["gain"]))]
info = mne.create_info(names, 1000, "eeg")
info["dev_head_t"] = mne.Transform("meg", "head")
for channel in info["chs"]:
    channel["loc"][:3] = [0, 0, 0.1]
space = mne.setup_volume_source_space(pos=dict(rr=given["positions"].reshape(-1, 3), nn=given["normals"].reshape(-1, 3)))
sphere = mne.make_sphere_model((0, 0, 0), 0.1, relative_radii=(0.99, 1), sigmas=(0.33, 0.33))
free = mne.make_forward_solution(info, None, space, sphere, meg=False)
free["sol"]["data"], free["_orig_sol"] = given["gain"], given["gain"].copy()
fixed = mne.convert_forward_solution(free, force_fixed=True, use_cps=False)
evoked = mne.EvokedArray(given["potentials"][:, None], info).set_eeg_reference(projection=True)
noise = mne.Covariance(given["covariance"], names, [], [], 10000)
for orientation, forward, options in (("free", free, dict(loose=1)), ("fixed", fixed, dict(fixed=True))):
    inverse = mne.minimum_norm.make_inverse_operator(evoked.info, forward, noise, depth=None, **options)
    for method in ("sLORETA", "eLORETA", "MNE", "dSPM"):
        parameters = dict(eps=1e-9, max_iter=100) if method == "eLORETA" else None
        estimate = mne.minimum_norm.apply_inverse(evoked, inverse, 1 / 9, method, method_params=parameters)
        found[f"{method.lower()} {orientation}"] = np.abs(estimate.data[:, 0])
print(json.dumps({key: value.tolist() for key, value in found.items()}))
