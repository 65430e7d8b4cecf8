package io.manyword.engine.rmr;

import io.manyword.memory.Region;
import java.util.OptionalLong;
import org.agrona.concurrent.IdleStrategy;

/** One-shot leader election, name consensus and consensus on a value (Section 3). Zeros are the initial state. */
public final class ConsensusBlock {
    private static final int ELECTION = 0;
    private static final long STAMP = Ticket.stamp(Ticket.INITIAL);

    private final Hall hall;

    public ConsensusBlock(Region region, long offset, int seats, Locality locality, Spacing spacing) {
        Hall.checkSeats(seats);
        hall = new Hall(region, offset, seats, locality, spacing, 1);
    }

    public static long bytes(int seats, Locality locality, Spacing spacing) {
        Hall.checkSeats(seats);
        return Hall.bytes(seats, locality, spacing, 1);
    }

    public Hall hall() {
        return hall;
    }

    public boolean isDecided() {
        return leader() != Election.ABSENT;
    }

    /** The seat whose proposal was chosen, or -1 while there is none. It only reads, and never waits. */
    public int leader() {
        return Election.leader(hall, ELECTION, STAMP);
    }

    /** It only reads, and never waits. */
    public OptionalLong decision() {
        return isDecided() ? OptionalLong.of(proposalOf(leader())) : OptionalLong.empty();
    }

    /** For a seat that is not engaged, and that no other proposer is using. */
    public Proposer proposer(int seat, IdleStrategy idle) {
        return new Proposer(new Seat(hall, seat, idle));
    }

    private long proposalOf(int seat) {
        return hall.region.getVolatile(hall.ownWord(seat));
    }

    /** One participant. After a call that threw, it may be used again only once there is a decision. */
    public final class Proposer {
        private final Seat seat;
        private final Election election;
        private boolean tookPart;

        private Proposer(Seat seat) {
            this.seat = seat;
            this.election = Election.of(seat);
        }

        /** Returns the value that was chosen. */
        public long propose(long value) {
            // Whoever held the seat before and took part left a decision, so no seat takes part twice.
            int leader = leader();
            if (leader == Election.ABSENT) {
                hall.region.setRelease(hall.ownWord(seat.id), value);
                tookPart = true;
                leader = election.decide(ELECTION, STAMP);
                seat.disengage();
            }
            return proposalOf(leader);
        }

        /** Whether it was this proposer's value that was chosen, even in a call that threw. */
        public boolean leads() {
            return tookPart && leader() == seat.id;
        }
    }
}
