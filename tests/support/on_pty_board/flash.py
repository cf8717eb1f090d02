"""Runs under MicroPython: littlefs in an image file, in the place of the computer's own root."""

import os

import vfs

BLOCK_BYTES = 4096
_BLOCK_COUNT, _BLOCK_SIZE = 4, 5
_LITTLEFS_SIZES = {"readsize": 256, "progsize": 256}


class Image:
    def __init__(self, path):
        self._blocks = os.stat(path)[6] // BLOCK_BYTES
        self._file = open(path, "r+b")  # noqa: SIM115

    def readblocks(self, block, buffer, offset=0):
        self._file.seek(block * BLOCK_BYTES + offset)
        self._file.readinto(buffer)

    def writeblocks(self, block, data, offset=0):
        self._file.seek(block * BLOCK_BYTES + offset)
        self._file.write(data)

    def ioctl(self, operation, _block):
        return {_BLOCK_COUNT: self._blocks, _BLOCK_SIZE: BLOCK_BYTES}.get(operation, 0)


def mount_as_root(path, kind="VfsLfs2"):
    """Like a Pico, it formats what will not mount."""
    image, file_system = Image(path), getattr(vfs, kind)
    sizes = _LITTLEFS_SIZES if kind == "VfsLfs2" else {}
    vfs.umount("/")
    try:
        vfs.mount(file_system(image, **sizes), "/")
    except OSError:
        file_system.mkfs(image, **sizes)
        vfs.mount(file_system(image, **sizes), "/")
    os.chdir("/")
    [(mounted, _)] = vfs.mount()
    assert isinstance(mounted, file_system)


def read_all(folder=""):
    files = {}
    for name, kind, *_ in os.ilistdir(folder or "/"):
        path = folder + "/" + name
        if kind == 0x4000:
            files.update(read_all(path))
        else:
            with open(path, "rb") as file:
                files[path] = file.read().hex()
    return files


def change(files):
    for path, content in files.items():
        if content is None:
            os.remove(path)
            continue
        parts = path.split("/")
        for depth in range(2, len(parts)):
            if parts[depth - 1] not in os.listdir("/".join(parts[: depth - 1]) or "/"):
                os.mkdir("/".join(parts[:depth]))
        with open(path, "wb") as file:
            file.write(bytes.fromhex(content))
