"""Reads the maps in a folder with MNE and nibabel, and prints where each is greatest."""
import json
import sys

import mne
import nibabel
import numpy as np

folder = sys.argv[1]
image, mri = nibabel.load(f"{folder}/map.nii.gz"), nibabel.load(f"{folder}/T1.nii")
values = image.get_fdata()
voxel = np.unravel_index(values.argmax(), values.shape)[:3]
whole = mne.read_source_estimate(f"{folder}/map-vl.stc")
halves = mne.read_source_estimate(f"{folder}/map-lh.stc")
at = np.abs(whole.times - float(sys.argv[2])).argmin()
found = dict(
    onMriGrid=bool(image.shape == mri.shape and np.allclose(image.affine, mri.affine)),
    volumePeak=nibabel.affines.apply_affine(image.affine, voxel).tolist(),
    vertex=int(nibabel.load(f"{folder}/map.gii").darrays[0].data.argmax()),
    time=float(whole.times[at]),
    source=int(whole.data[:, at].argmax()),
    value=float(whole.data[:, at].max()),
    leftVertex=int(halves.lh_data[:, at].argmax()),
    hemispheres=[len(vertices) for vertices in halves.vertices],
)
print(json.dumps(found))
