"""Every tab's stream, within a bound on their number, their bytes and their idleness."""

import threading
import time

from tvgl.dashboard.live.session import Session
from tvgl.dashboard.store.cache import memory_share

MOST_SESSIONS = 32
# A closed tab says nothing, and its stream may be holding a rotated file open.
IDLE_SECONDS = 12 * 3_600


class Sessions:
    """Drops the least recently used. The newest stays even if it alone is too large."""

    def __init__(self) -> None:
        self._most_bytes = memory_share(1 / 16)
        self._by_tab: dict[str, tuple[Session, float]] = {}
        self._lock = threading.Lock()

    def get(self, tab: str) -> Session | None:
        with self._lock:
            entry = self._by_tab.get(tab)
        return entry[0] if entry else None

    def use(self, tab: str, session: Session) -> None:
        with self._lock:
            self._by_tab.pop(tab, None)
            self._by_tab[tab] = session, time.monotonic()
            while len(self._by_tab) > 1 and self._is_crowded():
                del self._by_tab[next(iter(self._by_tab))]

    def _is_crowded(self) -> bool:
        sessions, last_used = zip(*self._by_tab.values(), strict=True)
        return (
            len(sessions) > MOST_SESSIONS
            or time.monotonic() - last_used[0] > IDLE_SECONDS
            or sum(session.most_bytes for session in sessions) > self._most_bytes
        )
