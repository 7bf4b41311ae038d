"""A small IMAP server that can do what Dovecot will not: throttle, stall, and reuse UIDs."""

import re
import socketserver
import threading
from contextlib import suppress


class OddImap(socketserver.ThreadingTCPServer):
    """`mails` has each mail's bytes and time by its UID. The UIDVALIDITY never changes."""

    daemon_threads = True

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Session)
        self.port = self.server_address[1]
        self.mails, self.logins = {}, 0
        self.mails_in_a_session = None  # after so many, each FETCH is throttled
        self.stalls = self.refuses_flags = False
        self.refused_uids, self.withheld_uids = set(), set()
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def receive(self, mail, at):
        self.mails[max(self.mails, default=0) + 1] = (bytes(mail), at)

    def close(self):
        self.shutdown()
        self.server_close()


def _chosen(text, highest):
    """The numbers up to `highest` that an IMAP set such as `1,4:*` names."""
    numbers = set()
    for part in text.strip('"').replace("*", str(highest)).split(","):
        ends = sorted(int(end) for end in part.split(":"))
        numbers.update(range(ends[0], min(ends[-1], highest) + 1))
    return numbers


class _Session(socketserver.StreamRequestHandler):
    disable_nagle_algorithm = True

    def handle(self):
        self.given = 0
        with suppress(OSError):
            self.say("* OK ready")
            for line in self.rfile:
                tag, command, *words = line.decode().replace("UID ", "", 1).split()
                if outcome := getattr(self, command.lower(), lambda *_: "OK done")(*words):
                    self.say(f"{tag} {outcome}")

    def say(self, text):
        self.wfile.write(text.encode() + b"\r\n")

    def capability(self):
        self.say("* CAPABILITY IMAP4rev1")
        return "OK done"

    def login(self, *_):
        self.server.logins += 1
        return "OK done"

    def logout(self):
        self.say("* BYE")
        return "OK done"

    def select(self, _):
        self.say(f"* {len(self.server.mails)} EXISTS\r\n* FLAGS ()\r\n* OK [UIDVALIDITY 7] same")
        return "OK [READ-WRITE] done"

    def store(self, *_):
        return "NO Permission denied" if self.server.refuses_flags else "OK done"

    def search(self, *words):
        uids = list(self.server.mails)
        if words[0] == "UID":
            found = _chosen(words[1], max(uids, default=0)) & self.server.mails.keys()
        else:
            found = [uids[position - 1] for position in _chosen(words[0], len(uids))]
        self.say(" ".join(["* SEARCH", *map(str, sorted(found))]))
        return "OK done"

    def fetch(self, uid, *items):
        if self.server.stalls:
            return None
        if self.given == self.server.mails_in_a_session:
            return "NO Request is throttled. Suggested Backoff Time: 500 milliseconds"
        if int(uid) in self.server.refused_uids:
            return "NO Some of the requested messages no longer exist."
        self.say(r"* 2 FETCH (UID 999 FLAGS (\Seen))")  # news of another mail may come at any time
        if int(uid) in self.server.withheld_uids:
            return "OK done"
        raw, at = self.server.mails[int(uid)]
        answer = f"* 1 FETCH (UID {uid} RFC822.SIZE {len(raw)}".encode()
        if at:
            answer += f' INTERNALDATE "{at:%d-%b-%Y %H:%M:%S %z}"'.encode()
        if section := re.search(r"BODY.PEEK\[(\w*)\]", " ".join(items)):
            content = raw.split(b"\n\n")[0] if section[1] else raw
            self.given += not section[1]
            answer += f" BODY[{section[1]}] {{{len(content)}}}\r\n".encode() + content
        self.wfile.write(answer + b")\r\n")
        return "OK done"
