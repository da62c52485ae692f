import pickle

import numpy as np
import pytest
import rastrum
from rastrum import Camera, Mesh

TORUS = Mesh.open("builtin:torus")
SIZE = 64, 48
K = np.array([[70, 4, 30.2], [0, 55, 21.7], [0, 0, 1]])
R = np.linalg.qr(np.array([[1, 2, 0.3], [-2, 1, 1], [0.5, -1, 2]]))[0]
R *= np.linalg.det(R)
t = np.array([0.1, -0.2, 2.5 * np.abs(TORUS.vertices).max()])
CAMERA = Camera.opencv(K, R, t)
ALL = ("image", "depth", "normals", "ids", "part_ids", "weights")


def test_unprojected_depth_lands_on_the_mesh():
    frame = rastrum.prepare(TORUS, size=SIZE).render(CAMERA, ALL, values=TORUS.vertices)
    rows, columns = np.nonzero(frame.ids >= 0)
    assert len(rows) > 500
    rays = np.stack([columns, rows, np.ones_like(rows)], axis=1) @ np.linalg.inv(K).T
    points = (rays * frame.depth[rows, columns, None] - t) @ R
    corners = TORUS.vertices[TORUS.triangles[frame.ids[rows, columns]]]
    normals = frame.normals[rows, columns]
    # Corners are snapped to 1/256 pixel.
    tolerance = t[2] / 55 / 128
    assert np.abs(np.einsum("ncx,nx->nc", corners - points[:, None], normals)).max() < tolerance
    assert (np.einsum("nx,nx->n", rays @ R, normals) < 0).all()
    mixed = np.einsum("nc,ncx->nx", frame.weights[rows, columns], corners)
    assert np.allclose(mixed, frame.values[rows, columns], atol=1e-5)
    assert np.median(np.abs(mixed - points)) < tolerance
    assert np.isnan(frame.values[frame.ids < 0]).all()


@pytest.mark.parametrize("aa", [1, 2])
def test_frames_are_what_the_command_line_writes(command, aa):
    Camera.save_list([CAMERA], "c.json")
    np.save("v.npy", TORUS.vertices[:, 0])
    arrays = " ".join(f"--{name.replace('_', '-')} {name}.npy" for name in ALL[1:])
    arrays += " --vertex-values v.npy --interpolated values.npy"
    command(f"render builtin:torus --size 64x48 --aa {aa} --cameras c.json -o a.png {arrays}")
    prepared = rastrum.prepare("builtin:torus", size=SIZE, aa=aa)
    frame = prepared.render(CAMERA, ALL, values=TORUS.vertices[:, 0])
    assert frame.image == rastrum.Image.open("a-0000.png")
    for name in *ALL[1:], "values":
        np.testing.assert_array_equal(
            getattr(frame, name), np.load(f"{name}-0000.npy"), strict=True
        )
    assert not hasattr(prepared.render(CAMERA, "depth"), "image")


def test_a_frames_camera_gives_the_frame_again(tmp_path):
    prepared = rastrum.prepare(TORUS, size=SIZE, view="top")
    first = prepared.render()
    turn = prepared.turntable(3)
    Camera.save_list([first.camera, *turn], tmp_path / "c.json")
    again = Camera.open_list(tmp_path / "c.json")
    assert again == [first.camera, *turn] == pickle.loads(pickle.dumps(again))
    assert rastrum.render(TORUS, camera=again[0]) == first.image == prepared.render().image
    assert rastrum.render(TORUS, size=SIZE, camera=Camera(view="top")) == first.image


def test_opengl_matrices_and_sizes():
    projection = [[1.5, 0, 0.25, 0], [0, 2, -0.5, 0], [0, 0, -3, -4], [0, 0, -1, 0]]
    view = np.eye(4)
    view[2, 3] = -5
    camera = Camera.opengl(projection, view, SIZE)
    assert camera.K.tolist() == [[48, 0, 23.5], [0, 48, 11.5], [0, 0, 1]]
    assert (camera.R @ [1, 2, 3] + camera.t).tolist() == [1, -2, 2]
    prepared = rastrum.prepare(TORUS)
    assert prepared.render(camera, "depth").depth.shape == (48, 64)
    assert prepared.size == (1024, 768)


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: Camera.opencv(K.T, R, t), "it may be transposed"),
        (lambda: Camera.opencv(K, 2 * R, t), "`R` is not a rotation"),
        (lambda: Camera.opencv(K, -R, t), "`R` is a reflection"),
        (lambda: Camera.opencv(K, t, t), "`R` must have the shape (3, 3), not (3,)"),
        (lambda: Camera.opencv(K, R, t * np.inf), "`t[0]` is inf"),
        (lambda: Camera.opengl(np.eye(4), np.eye(4), SIZE), "glFrustum"),
        (lambda: Camera(view="top").K, "fitted"),
        (lambda: rastrum.prepare(TORUS).render(outputs=["color"]), "unknown output `color`"),
        (lambda: rastrum.prepare(TORUS, size=8).render(values=[1, 2]), "values for 2 vertices"),
        (lambda: rastrum.render({"shapes": []}, camera=CAMERA), "only a picture of meshes"),
    ],
)
def test_bad_cameras_are_named(call, words):
    with pytest.raises(rastrum.Error) as raised:
        call()
    assert words in str(raised.value)
