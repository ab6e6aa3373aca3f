"""The file system behind a URI, such as an object store."""

import time
from typing import BinaryIO


class Remote:
    def __init__(self, uri: str) -> None:
        from pyarrow import fs

        self.system, self.root = fs.FileSystem.from_uri(uri)
        self.make_folder, self.move = self.system.create_dir, self.system.move
        self.open, self.remove = self.system.open_input_file, self.system.delete_file

    def kind(self, path: str) -> str | None:
        return {"File": "file", "Directory": "folder"}.get(
            self.system.get_file_info(path).type.name
        )

    def names(self, path: str, suffix: str) -> list[str]:
        from pyarrow import fs

        found = self.system.get_file_info(fs.FileSelector(path, allow_not_found=True))
        return [info.base_name for info in found if info.base_name.endswith(suffix)]

    def modified(self, path: str) -> float:
        moment = self.system.get_file_info(path).mtime
        return moment.timestamp() if moment else time.time()

    def open_new(self, path: str) -> BinaryIO:
        return self.system.open_output_stream(path, compression=None)
