package io.manyword.engine.rmr;

import io.manyword.memory.Region;

/**
 * Leader election and name consensus in at most two rounds for each participant. Subclasses supply the waiting.
 *
 * <p>Each level is a splitter. Whoever passes its door and is still the last arrival is the level's candidate. Any
 * other that passed mails the last arrival a <em>spare</em>: a participant that has nothing left to do. One that found
 * the door shut and gets such mail makes the candidate concede, and hands the spare a baton to run at the next level.
 * It takes two at one level to send one up, so log N levels suffice; and a candidate leads only if nobody went up.
 *
 * <p>Below its stamp, a word holds 10 bits of content and the 6 bits of its writer's seat.
 */
abstract class Election {
    static final int ABSENT = -1;

    private static final int TRYING = 0;
    private static final int CONCEDED = 1;
    private static final int LEADS = 2;

    private static final int LAST_ARRIVAL = 0;
    private static final int DOOR = 8;
    private static final int ADVANCED = 24;

    private static final int SEAT_BITS = 6;
    private static final int SEAT_MASK = (1 << SEAT_BITS) - 1;

    final Seat seat;
    final Hall hall;
    final Region region;

    /** The election under way, and the stamp of this use of it. */
    int number;

    long stamp;

    Election(Seat seat) {
        this.seat = seat;
        this.hall = seat.hall;
        this.region = seat.region;
    }

    static Election of(Seat seat) {
        return seat.hall.locality == Locality.CACHED ? new CachedElection(seat) : new DistributedElection(seat);
    }

    /** The seat that leads, or {@link #ABSENT}. It only reads. */
    static int leader(Hall hall, int number, long stamp) {
        long word = hall.region.getVolatile(hall.leader(number));
        return Ticket.isStamped(word, stamp) ? hall.seat((int) word & SEAT_MASK, hall.leader(number)) : ABSENT;
    }

    /** Returns the leader, which is one of the callers. A seat calls it at most once with the same arguments. */
    final int decide(int number, long stamp) {
        this.number = number;
        this.stamp = stamp;
        seat.engage();
        begin();
        if (runRound(0, seat.id)) {
            int baton = awaitMessage(hall.baton(number, seat.id));
            if (baton != ABSENT) {
                region.reached(RmrBranch.TOOK_BATON);
                if (runRound(content(baton) >>> SEAT_BITS, content(baton) & SEAT_MASK)) {
                    awaitDecision();
                }
            }
        }
        end();
        return leader(hall, number, stamp);
    }

    void begin() {}

    /** Called once this participant knows that there is a leader. */
    void end() {}

    void heardFrom(int writer) {}

    void beginVerdict(int level) {}

    void endVerdict(int level) {}

    /** Returns once the candidate's verdict is no longer {@code trying}. */
    abstract void awaitVerdict(long offset, int trying, int level);

    /** Whether there is a leader. It turns true in the end, and all calls together cost a constant number of RMRs. */
    abstract boolean isDecided();

    final int writer(int message) {
        return hall.seat(message & SEAT_MASK, hall.leader(number));
    }

    /** False if it learned that there is a leader. */
    private boolean runRound(int level, int spare) {
        long words = hall.level(number, level);
        write(words + LAST_ARRIVAL, 0);
        if (read(words + DOOR) != ABSENT) {
            return advance(words, level, spare);
        }
        write(words + DOOR, 0);
        int last = writer(read(words + LAST_ARRIVAL));
        if (last == seat.id) {
            return standAsCandidate(words, level);
        }
        region.reached(RmrBranch.SENT_MAIL);
        write(hall.mail(number, last, level), spare);
        return true;
    }

    private boolean standAsCandidate(long words, int level) {
        beginVerdict(level);
        write(hall.verdict(words), TRYING);
        boolean concedes = read(words + ADVANCED) != ABSENT;
        if (concedes) {
            region.reached(RmrBranch.CONCEDED);
        } else {
            if (level > 0) {
                region.reached(RmrBranch.WON_ABOVE_FIRST_LEVEL);
            }
            write(hall.leader(number), 0);
        }
        write(hall.verdict(words), concedes ? CONCEDED : LEADS);
        endVerdict(level);
        return concedes;
    }

    private boolean advance(long words, int level, int spare) {
        int mail = awaitMessage(hall.mail(number, seat.id, level));
        if (mail == ABSENT) {
            return false;
        }
        write(words + ADVANCED, 0);
        int verdict = read(hall.verdict(words));
        if (verdict != ABSENT && content(verdict) == TRYING) {
            awaitVerdict(hall.verdict(words), verdict, level);
            verdict = read(hall.verdict(words));
        }
        if (verdict != ABSENT && content(verdict) == LEADS) {
            return false;
        }
        write(hall.baton(number, hall.seat(content(mail), words)), ((level + 1) << SEAT_BITS) | spare);
        return true;
    }

    /** {@link #ABSENT} if the decision came first. */
    private int awaitMessage(long offset) {
        seat.idle.reset();
        int message;
        while ((message = read(offset)) == ABSENT && !isDecided()) {
            seat.idle.idle();
        }
        return message;
    }

    private void awaitDecision() {
        seat.idle.reset();
        while (!isDecided()) {
            seat.idle.idle();
        }
    }

    private int read(long offset) {
        long word = region.getVolatile(offset);
        if (!Ticket.isStamped(word, stamp)) {
            return ABSENT;
        }
        heardFrom(writer(Ticket.low(word)));
        return Ticket.low(word);
    }

    private void write(long offset, int content) {
        region.setVolatile(offset, stamp | (content << SEAT_BITS) | seat.id);
    }

    private static int content(int message) {
        return message >>> SEAT_BITS;
    }
}
