"""An SFTP server with the habits of managed file transfer products. Its files are in memory."""

import posixpath
import socket
import threading
from contextlib import suppress

import paramiko

from gateway.channels.ssh_keys import create_key_pair


class OddSftp:
    """`files` has each file's bytes by its path. With `moves_away`, an upload goes to `moved`."""

    def __init__(self, key_file):
        create_key_pair(key_file)
        self._key = paramiko.Ed25519Key.from_private_key_file(str(key_file))
        self.files, self.moved = {}, []
        self.moves_away = self.forbids_renaming = self.tells_nothing = self.forbids_reading = False
        self._socket = socket.create_server(("127.0.0.1", 0))
        self.port = self._socket.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                connection = self._socket.accept()[0]
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                transport = paramiko.Transport(connection)
                transport.add_server_key(self._key)
                transport.set_subsystem_handler("sftp", paramiko.SFTPServer, _Files, self)
                transport.start_server(threading.Event(), _AnyKey())


class _AnyKey(paramiko.ServerInterface):
    def check_auth_publickey(self, user, key):
        return paramiko.AUTH_SUCCESSFUL

    def check_channel_request(self, kind, number):
        return paramiko.OPEN_SUCCEEDED


class _Handle(paramiko.SFTPHandle):
    def __init__(self, server, path):
        super().__init__()
        self._server, self._path, self._written = server, path, False

    def read(self, offset, length):
        return self._server.files[self._path][offset : offset + length]

    def write(self, offset, data):
        self._server.files[self._path] += data
        self._written = True
        return paramiko.SFTP_OK

    def close(self):
        if self._written and self._server.moves_away:
            self._server.moved.append((self._path, self._server.files.pop(self._path)))


class _Files(paramiko.SFTPServerInterface):
    """Its listings hide names with a leading dot, and have no bits for the type of a file."""

    def __init__(self, login, server):
        self._server, self._files = server, server.files

    def list_folder(self, path):
        if path in self._files:
            return paramiko.SFTP_FAILURE
        shown = [each for each in list(self._files) if "/." not in each]
        return [self.stat(each) for each in shown if posixpath.dirname(each) == path]

    def stat(self, path):
        if path not in self._files:
            return paramiko.SFTP_NO_SUCH_FILE
        facts = paramiko.SFTPAttributes()
        facts.filename = posixpath.basename(path)
        if not self._server.tells_nothing:
            facts.st_mode, facts.st_size = 0o644, len(self._files[path])
        return facts

    lstat = stat

    def open(self, path, flags, attributes):
        if flags:
            self._files[path] = b""
        elif self._server.forbids_reading:
            return paramiko.SFTP_PERMISSION_DENIED
        return _Handle(self._server, path) if path in self._files else paramiko.SFTP_NO_SUCH_FILE

    def remove(self, path):
        found = self._files.pop(path, None)
        return paramiko.SFTP_NO_SUCH_FILE if found is None else paramiko.SFTP_OK

    def rename(self, old, new):
        if self._server.forbids_renaming:
            return paramiko.SFTP_PERMISSION_DENIED
        if old not in self._files:
            return paramiko.SFTP_NO_SUCH_FILE
        self._files[new] = self._files.pop(old)
        return paramiko.SFTP_OK
