package io.manyword.engine.rmr;

/**
 * Name consensus for the DSM model (Figure 5): the news of a leader follows the election's own flow of data.
 *
 * <p>Before it waits, a participant contacts everybody whose writes it has read, a constant number. Each of them
 * signals its contacts once it knows the leader. If some never heard, they would have read only each other's writes,
 * and so would have elected a leader among themselves (Lemma 3.14).
 */
final class DistributedElection extends Election {
    private final Channel decision;
    private final Channel verdict;

    /** Sets of seats: whose writes it read, whom it tried to contact, and whose signals it has yet to relay. */
    private long heard;

    private long tried;
    private long awaited;

    DistributedElection(Seat seat) {
        super(seat);
        decision = new Channel(seat, Channel.Purpose.DECISION);
        verdict = new Channel(seat, Channel.Purpose.VERDICT);
    }

    @Override
    void begin() {
        heard = 0;
        tried = 1L << seat.id;
        awaited = 0;
        decision.open(topic(0));
    }

    @Override
    void heardFrom(int writer) {
        heard |= 1L << writer;
    }

    @Override
    boolean isDecided() {
        while ((heard & ~tried) != 0) {
            int host = Long.numberOfTrailingZeros(heard & ~tried);
            tried |= 1L << host;
            if (!decision.contact(host, topic(0))) {
                return true;
            }
            awaited |= 1L << host;
        }
        return nextSignalled() != ABSENT;
    }

    /** It serves the chains in the order of their signals: waiting for one while holding up another could deadlock. */
    @Override
    void end() {
        decision.close(topic(0));
        seat.idle.reset();
        while (awaited != 0) {
            int host = nextSignalled();
            if (host == ABSENT) {
                seat.idle.idle();
            } else {
                decision.relay(host, topic(0));
                awaited &= ~(1L << host);
                seat.idle.reset();
            }
        }
    }

    @Override
    void beginVerdict(int level) {
        verdict.open(topic(level));
    }

    @Override
    void endVerdict(int level) {
        verdict.close(topic(level));
    }

    @Override
    void awaitVerdict(long offset, int trying, int level) {
        verdict.awaitClose(writer(trying), topic(level), RmrBranch.AWAITED_VERDICT);
    }

    private int nextSignalled() {
        for (long rest = awaited; rest != 0; rest &= rest - 1) {
            int host = Long.numberOfTrailingZeros(rest);
            if (decision.isSignalled(host, topic(0))) {
                return host;
            }
        }
        return ABSENT;
    }

    private long topic(int level) {
        return Channel.topic(stamp, number, level);
    }
}
