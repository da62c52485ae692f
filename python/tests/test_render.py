import io
import json
import pickle
import re

import numpy as np
import PIL.Image
import pytest
import rastrum
import trimesh
from rastrum import Image, Mesh, _native, _options

CUBE = Mesh.open("builtin:cube")


def same(image, path):
    return np.array_equal(image, PIL.Image.open(path).convert("RGBA"))


@pytest.mark.parametrize(
    "source, flags, keywords",
    [
        ("builtin:cup", "", {}),
        ("builtin:cup", "--mode edges --view front --orthographic --width 2",
         {"mode": "edges", "view": "front", "orthographic": True, "width": 2}),
        ("builtin:cup", "--look studio --shadow --up=-y --background #ff800040",
         {"look": "studio", "shadow": True, "up": "-y", "background": (255, 128, 0, 64)}),
        ("builtin:cup", "--eye 3,4,5 --fov 50 --color #ff0000 --aa 4",
         {"eye": np.array([3, 4, 5]), "fov": np.float32(50), "color": [1.0, 0, 0], "aa": 4}),
        ("builtin:cup", "--mode drawing --section=-y=0 --views front,top --dimensions",
         {"mode": "drawing", "section": (0, -1, 0, 0), "views": ["front", "top"], "dimensions": True}),
        ("examples/balloon.svg", "", {}),
        ("examples/cloth.gltf", "", {}),
        ("examples/logo/tree.logo", "--seed 3", {"seed": 3}),
        ("examples/tea.toml", "--region 5,6,20,21", {"region": (5, 6, 20, 21)}),
    ],
)  # fmt: skip
def test_keywords_give_the_flags_bytes(command, root, source, flags, keywords):
    source = source if ":" in source else root / source
    command(f"render --size 64x48 -o a.png {flags}", source)
    image = rastrum.render(source, size=(64, 48), **keywords)
    assert same(image, "a.png")
    image.save("b.png")
    assert Image.open("b.png") == image


def test_every_flag_is_a_keyword_and_has_a_type(command):
    flags = set(re.findall(r"^ +(?:-., )?--([a-z-]+)", command("bench --help"), re.MULTILINE))
    names = {{"as": "kind", "limit": "limits"}.get(it, it.replace("-", "_")) for it in flags}
    of_the_command = {"backend", "adapter", "help", "json", "frames"}
    assert (
        names - of_the_command == set(_native.keywords()) == set(_options.Options.__annotations__)
    )


def test_bytes_streams_and_lists(command, root):
    path = root / "assets/teapot.stl"
    expected = rastrum.render(path, size=32)
    with path.open("rb") as file:
        sources = [path.read_bytes(), memoryview(path.read_bytes()), file, Mesh.open(path)]
        assert all(rastrum.render(source, size=32) == expected for source in sources)
    command("render builtin:cup builtin:cube --size 32 -o a.png")
    assert same(rastrum.render(["builtin:cup", CUBE], size=32), "a.png")
    cloud = io.StringIO("0 0 0\n1 2 3\n")
    assert rastrum.info(cloud, name="a.xyz")["points"] == 2
    assert rastrum.info(path) == json.loads(command("info --json", path))


def test_a_dict_is_a_scene_and_arrays_are_its_lists(command):
    random = np.random.default_rng(1)
    colors = random.integers(256, size=(30, 4))
    arrays = [
        {"type": "lines", "segments": random.uniform(0, 64, (4, 30)).T, "colors": colors},
        {"type": "points", "points": random.integers(64, size=(30, 2), dtype=np.uint8)},
        {"type": "circles", "circles": random.uniform(0, 30, (60, 3)).astype(">f4")[::2]},
        {"type": "polyline", "points": np.float16([[1, 2], [30, 40]])},
    ]
    lists = [{key: np.asarray(it).tolist() for key, it in shape.items()} for shape in arrays]
    lists[0]["colors"] = ["#" + bytes(row).hex() for row in lists[0]["colors"]]
    mesh = {"type": "mesh", "source": "builtin:cube"}
    with open("a.json", "w") as file:
        json.dump({"size": [64, 48], "shapes": [mesh, *lists]}, file)
    command("render a.json -o a.png")
    scene = {"size": (64, 48), "shapes": [{**mesh, "source": CUBE}, *arrays]}
    assert same(rastrum.render(scene), "a.png")
    arrays[0]["colors"] = colors / 255
    assert same(rastrum.render(scene), "a.png")


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "f4", "f2", "g", "i1", ">i8", "O"])
def test_a_mesh_takes_any_layout(dtype):
    vertices, faces = np.sign(CUBE.vertices), CUBE.triangles
    wide = np.asfortranarray(vertices.astype(dtype).repeat(2, axis=1))[:, ::2]
    mesh = Mesh(wide, faces.astype(dtype)[::-1][::-1])
    assert np.array_equal(mesh.vertices, vertices) and np.array_equal(mesh.triangles, faces)


def test_polygons_lines_and_clouds():
    places = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [2, 0, 1]]
    counts = [
        [rastrum.info(mesh)[key] for key in ("faces", "triangles", "lines", "points")]
        for made in (Mesh(places, [[0, 1, 2, 3], [1, 4, 2]]), Mesh(places, np.array([[0, 1, 2, 3]])),
                     Mesh(places, [[0, 1, 2]], lines=[[3, 4]]), Mesh(places))
        for mesh in [pickle.loads(pickle.dumps(made))]
    ]  # fmt: skip
    assert counts == [[2, 3, 0, 0], [1, 2, 0, 0], [1, 1, 1, 0], [0, 0, 0, 5]]


def test_trimesh_objects(command):
    box = trimesh.creation.box()
    box.visual.face_colors = np.arange(48).reshape(12, 4) * 5 | [0, 0, 0, 255]
    box.export("box.ply")
    command("render box.ply --size 48 -o a.png")
    assert same(rastrum.render(box, size=48), "a.png")
    assert rastrum.render(trimesh.Scene([box]), size=48) == rastrum.render(box, size=48)
    cloud = trimesh.PointCloud(box.vertices, colors=[200, 0, 0, 255])
    assert [200, 0, 0, 255] in np.asarray(rastrum.render(cloud, size=48)).reshape(-1, 4).tolist()

    # The top of the image is at v = 1 in trimesh.
    corners = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]
    texture = PIL.Image.fromarray(np.uint8([[[255, 0, 0]]] * 8 + [[[0, 0, 255]]] * 8))
    material = trimesh.visual.material.PBRMaterial(baseColorTexture=texture)
    visual = trimesh.visual.TextureVisuals(np.array(corners)[:, :2], material)
    square = trimesh.Trimesh(corners, [[0, 1, 2], [0, 2, 3]], visual=visual, process=False)
    seen = np.asarray(rastrum.render(square, size=32, view="top", mode="unlit"))
    assert seen[[8, 24], 16, :3].tolist() == [[255, 0, 0], [0, 0, 255]]


def test_a_gltf_material_through_trimesh_has_the_files_colours(tmp_path):
    box = trimesh.creation.box()
    material = trimesh.visual.material.PBRMaterial(baseColorFactor=[255, 51, 13, 255])
    box.visual = trimesh.visual.TextureVisuals(material=material)
    box.export(tmp_path / "a.glb")
    loaded = trimesh.load(tmp_path / "a.glb")
    images = [rastrum.render(it, size=32, up="z") for it in (tmp_path / "a.glb", loaded)]
    assert np.abs(np.subtract(*images, dtype=int)).max() <= 1


def test_a_pickle_notices_that_its_file_has_changed(tmp_path):
    (tmp_path / "a.xyz").write_text("0 0 0\n1 2 3\n")
    pickled = pickle.dumps(Mesh.open(tmp_path / "a.xyz"))
    assert pickle.loads(pickled).vertices.sum() == 6
    (tmp_path / "a.xyz").write_text("0 0 0\n1 2 4\n")
    with pytest.raises(rastrum.Error, match="has changed"):
        pickle.loads(pickled)


NAN = np.where(np.arange(18) == 15, np.nan, 1).reshape(9, 2)


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: Mesh(np.zeros((3, 2))), "`vertices` must have the shape (N, 3), not (3, 2)"),
        (lambda: Mesh([[0, 0, 0], [0, np.nan, 0]]), "`vertices[1, 1]` is nan"),
        (lambda: Mesh(np.ma.masked_equal(np.eye(3), 1)), "`vertices[0, 0]` is nan"),
        (lambda: Mesh(np.eye(3) * 1j), "real numbers, not complex128"),
        (lambda: Mesh(np.eye(3), [[0, 1, 3]]), "`faces[0, 2]` is 3, but there are 3 vertices"),
        (lambda: Mesh(np.eye(3), [[0, -1, 2]]), "`faces[0, 1]` is -1"),
        (lambda: Mesh(np.eye(3), [[0, 1.5, 2]]), "`faces[0, 1]` is 1.5"),
        (lambda: Mesh(np.eye(3), [[0, 1, 2**32]]), "is 4294967296"),
        (lambda: Mesh(np.eye(3), [[0, 1]]), "face 0 has fewer than 3 corners"),
        (lambda: Mesh(np.eye(3), vertex_colors=np.eye(3) * 255), "floats run from 0 to 1"),
        (lambda: Mesh(np.eye(3), vertex_colors=np.eye(3)[:2]), "2 colours for 3 vertices"),
        (lambda: rastrum.render(CUBE, sise=3), "unknown key `sise`; did you mean `size`?"),
        (lambda: rastrum.render(CUBE, size=(1.5, 2)), "size[0]: expected a whole number"),
        (lambda: rastrum.render(CUBE, size=10**400), "size: expected a finite number"),
        (lambda: rastrum.render(CUBE, mode="wirefame"), "did you mean `wireframe`?"),
        (lambda: rastrum.render(CUBE, color=(1, 0, 0)), "write 1.0"),
        (lambda: rastrum.render(CUBE, backend="cuda"), "unknown back end `cuda`"),
        (lambda: rastrum.render(CUBE, region=(0, -1, 2, 2)), "`region[1]` is -1"),
        (lambda: rastrum.render(CUBE, camera="front"), "must be a rastrum.Camera"),
        (lambda: rastrum.render(CUBE, limits={"triangles": 5}), "limits={'triangles': N}"),
        (lambda: rastrum.render("missing.stl"), "missing.stl: cannot read"),
        (lambda: rastrum.render(b"", name="up.stl"), "up.stl: the file is empty"),
        (lambda: rastrum.render(3), "cannot read this int"),
        (lambda: rastrum.render((CUBE.vertices, CUBE.triangles)), "make them a `rastrum.Mesh`"),
        (lambda: Mesh(np.eye(3), np.zeros((3, 20), int)), "a row for each face"),
        (lambda: rastrum.render(CUBE, camera=rastrum.Camera(), zoom=2), "`zoom` or `camera`"),
        (lambda: rastrum.render([]), "there is no input"),
        (lambda: rastrum.render({"shapes": [{"type": "points", "points": NAN}]}),
         "shapes[0].points: row 7: expected a finite number, found NaN"),
        (lambda: rastrum.render({"shapes": [{"type": "circles", "circles": NAN}]}),
         "shapes[0].circles: row 0: expected a list of 3, found a list of 2"),
        (lambda: rastrum.render({"shape": [{"type": "line"}]}), "did you mean `shapes`?"),
        (lambda: rastrum.render({"shapes": [object()]}), "cannot be a"),
        (lambda: Image(np.zeros((2, 2))), "must have the shape"),
    ],
)  # fmt: skip
def test_bad_input_is_named(call, words):
    with pytest.raises(rastrum.Error) as raised:
        call()
    assert words in str(pickle.loads(pickle.dumps(raised.value)))


def test_a_scene_that_holds_itself():
    group = {"type": "group", "shapes": []}
    group["shapes"].append(group)
    with pytest.raises(rastrum.Error, match="hold themselves"):
        rastrum.render({"shapes": [group]})


def test_warnings_name_keywords_and_the_callers_line():
    with pytest.warns(rastrum.RenderWarning, match="`point_size` has no effect") as caught:
        rastrum.render(CUBE, size=8, point_size=3)
    assert caught[0].filename == __file__


def test_an_image_converts_and_shows_itself():
    image = rastrum.render(CUBE, size=(20, 10), background="transparent")
    pixels = np.asarray(image)
    assert (pixels.shape, pixels.dtype, pixels[0, 0, 3]) == ((10, 20, 4), np.uint8, 0)
    assert np.shares_memory(pixels, np.asarray(image))
    assert not np.shares_memory(pixels, np.array(image))
    assert same(image, io.BytesIO(image._repr_png_()))
    assert Image(image.to_pil()) == image == pickle.loads(pickle.dumps(image))
    assert PIL.Image.open(io.BytesIO(image.encode("jpeg"))).format == "JPEG"


def test_golden_images(tmp_path):
    image, path = rastrum.render(CUBE, size=16), tmp_path / "cube.png"
    image.save(path)
    image.check_golden(path)
    with pytest.raises(rastrum.Error, match="of its pixels changed") as raised:
        rastrum.render(CUBE, size=16, zoom=1.5).check_golden(path)
    assert raised.value.kind == "mismatch" and (tmp_path / "cube.diff.png").exists()
