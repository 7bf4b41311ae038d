"""An AMQP 1.0 broker on loopback, with the queues of an ECP endpoint. Proton plays it."""

import threading
from collections import deque

from proton import Condition, Message, SSLDomain
from proton.handlers import MessagingHandler
from proton.reactor import Container

from tests.support.servers import free_port, listening, wait_for

INBOX, OUTBOX = "ecp.endpoint.inbox", "ecp.endpoint.outbox"
REPLIES, EVENTS = "ecp.endpoint.outbox.reply", "ecp.endpoint.send.event"


class Broker(MessagingHandler):
    """`queues` holds encoded messages, and outlasts a restart. One leaves when it is accepted.

    While `refusal` is set, each message to the broker is rejected with that condition. With
    `forgets`, an accepted message is kept for the next connection, as if the acceptance was lost.
    """

    def __init__(self):
        super().__init__(auto_accept=False)
        self.port, self.refusal, self.forgets = free_port(), None, False
        self.queues = {name: deque() for name in (INBOX, OUTBOX, REPLIES, EVENTS)}
        self.accepted = self.released = 0
        self._thread = None

    def start(self, pem=None):
        """With `pem`, a certificate and its key, it speaks TLS and wants that of the client too."""
        self._pem, self._stopping = pem, False
        self._links, self._connections = {}, []  # for each link, its unsettled messages by tag
        self._thread = threading.Thread(target=lambda: Container(self).run(), daemon=True)
        self._thread.start()
        wait_for(lambda: listening(self.port))

    def stop(self):
        self._stopping = True
        self._thread.join()

    def put(self, name, body=None, correlation_id=None, **properties):
        message = Message(body, inferred=True, properties=properties, correlation_id=correlation_id)
        self.queues[name].append(message.encode())

    def sent(self):
        """Take the messages out of the outbox."""
        messages = []
        while self.queues[OUTBOX]:
            messages.append(Message())
            messages[-1].decode(self.queues[OUTBOX].popleft())
            messages[-1].body = bytes(messages[-1].body)
        return messages

    def on_start(self, event):
        domain = None
        if self._pem:
            domain, pem = SSLDomain(SSLDomain.MODE_SERVER), str(self._pem)
            domain.set_credentials(pem, pem, None)
            domain.set_trusted_ca_db(pem)
            domain.set_peer_authentication(SSLDomain.VERIFY_PEER, pem)
        address = f"amqp{'s' if domain else ''}://127.0.0.1:{self.port}"
        self._acceptor = event.container.listen(address, domain)
        event.container.schedule(0.01, self)

    def on_timer_task(self, event):
        if self._stopping:
            self._acceptor.close()
            for connection in self._connections:
                self._take_back(connection)
                if connection.transport:
                    connection.transport.close_tail()
                    connection.transport.close_head()
            self._acceptor, self._connections = None, []
            return
        for link in self._links:
            self._hand_out(link)
        event.container.schedule(0.01, self)

    def on_connection_opening(self, event):
        self._connections.append(event.connection)

    def on_link_opening(self, event):
        link = event.link
        name = (link.remote_source if link.is_sender else link.remote_target).address
        if name not in self.queues:
            link.condition = Condition("amqp:not-found", f"no queue {name}")
        elif link.is_sender:
            link.source.address, self._links[link] = name, {}
        else:
            link.target.address = name

    def on_link_local_open(self, event):
        if event.link.condition:
            event.link.close()

    def on_sendable(self, event):
        if event.link in self._links:
            self._hand_out(event.link)

    def _hand_out(self, link):
        waiting = self.queues[link.source.address]
        while link.credit and waiting:
            delivery, encoded = link.delivery(link.delivery_tag()), waiting.popleft()
            self._links[link][delivery.tag] = encoded
            link.stream(encoded)
            link.advance()

    def on_accepted(self, event):
        self.accepted += 1
        if not self.forgets:
            del self._links[event.link][event.delivery.tag]

    def on_released(self, event):
        self.released += 1

    def on_message(self, event):
        if self.refusal:
            event.delivery.local.condition = Condition(self.refusal, "refused")
            self.reject(event.delivery)
        else:
            self.queues[event.link.target.address].append(event.message.encode())
            self.accept(event.delivery)

    def on_transport_error(self, event):
        """A client that hangs up is no news."""

    def on_connection_closing(self, event):
        self._take_back(event.connection)

    on_disconnected = on_connection_closing

    def _take_back(self, connection):
        for link in [each for each in self._links if each.connection == connection]:
            self.queues[link.source.address].extendleft(reversed(self._links.pop(link).values()))
