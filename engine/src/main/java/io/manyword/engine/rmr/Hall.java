package io.manyword.engine.rmr;

import static io.manyword.engine.rmr.Spacing.CACHE_LINE;

import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import org.agrona.BitUtil;

/**
 * The words of a number of elections among the same seats: the common words of each election, and then each seat's own
 * part. Zeros are the initial state.
 *
 * <pre>
 * an election   leader, exit flag; for each level: last arrival, door, verdict, advanced
 * a seat's part engaged, a word for its object's use; three channels (DSM only); for each election: baton, two mails
 * </pre>
 *
 * <p>When they are {@link Spacing#SPREAD spread}, these start a cache line: the leader, each last arrival, each verdict,
 * each baton and each first mail. The exit flag is written only after the leader, and the second mail only after the
 * baton, so those pairs share their lines.
 */
public final class Hall {
    public static final int MAX_SEATS = 64;

    static final int WORD = Long.BYTES;
    static final int LINE = 128;

    private static final int SEAT_HEADER = 2 * WORD;

    /** The sizes of an election's parts, and the offsets of the words that the spacing moves. */
    private record Plan(int head, int level, int verdict, int mailbox, int firstMail) {
        static final Plan PACKED = new Plan(2 * WORD, 4 * WORD, 2 * WORD, 3 * WORD, WORD);
        static final Plan SPREAD = new Plan(CACHE_LINE, 2 * CACHE_LINE, CACHE_LINE, 2 * CACHE_LINE, CACHE_LINE);

        static Plan of(Locality locality, Spacing spacing) {
            return spacing.spreads(locality) ? SPREAD : PACKED;
        }

        long electionBytes(int seats) {
            return head + (long) levels(seats) * level;
        }

        long commonBytes(int seats, int elections) {
            return BitUtil.align(elections * electionBytes(seats), LINE);
        }

        /** Where the mailboxes begin within a seat's part. Its two first words are spaced as an election's are. */
        long mailboxes(int seats, Locality locality) {
            return locality == Locality.CACHED
                    ? head
                    : SEAT_HEADER + Channel.Purpose.values().length * Channel.bytes(seats);
        }

        long partBytes(int seats, Locality locality, int elections) {
            return BitUtil.align(mailboxes(seats, locality) + (long) elections * mailbox, LINE);
        }
    }

    final Region region;
    final int seats;
    final Locality locality;
    final int levels;

    private final Plan plan;
    private final long offset;
    private final long electionBytes;
    private final long firstPart;
    private final long partBytes;
    private final long mailboxes;

    Hall(Region region, long offset, int seats, Locality locality, Spacing spacing, int elections) {
        this.region = region;
        this.offset = offset;
        this.seats = seats;
        this.locality = locality;
        levels = levels(seats);
        plan = Plan.of(locality, spacing);
        electionBytes = plan.electionBytes(seats);
        firstPart = offset + plan.commonBytes(seats, elections);
        partBytes = plan.partBytes(seats, locality, elections);
        mailboxes = plan.mailboxes(seats, locality);
    }

    static long bytes(int seats, Locality locality, Spacing spacing, int elections) {
        Plan plan = Plan.of(locality, spacing);
        return plan.commonBytes(seats, elections) + seats * plan.partBytes(seats, locality, elections);
    }

    public static void checkSeats(int seats) {
        if (seats < 1 || seats > MAX_SEATS) {
            throw new IllegalArgumentException(
                    "The number of participants must be from 1 to " + MAX_SEATS + ", but is " + seats + ".");
        }
    }

    /** Whether others may be waiting for the seat's holder. A seat that is not engaged can change hands. */
    public boolean isEngaged(int seat) {
        return region.getVolatile(part(seat)) != 0;
    }

    /** Where the words that are local to a seat begin. */
    public long part(int seat) {
        return firstPart + seat * partBytes;
    }

    public long partBytes() {
        return partBytes;
    }

    long ownWord(int seat) {
        return part(seat) + WORD;
    }

    /** The offset of a channel within any seat's part. */
    long channel(Channel.Purpose purpose) {
        return SEAT_HEADER + purpose.index * Channel.bytes(seats);
    }

    long mail(int election, int seat, int level) {
        return baton(election, seat) + (level == 0 ? plan.firstMail : 2 * WORD);
    }

    long baton(int election, int seat) {
        return part(seat) + mailboxes + (long) election * plan.mailbox;
    }

    long leader(int election) {
        return offset + election * electionBytes;
    }

    long exitFlag(int election) {
        return leader(election) + WORD;
    }

    long level(int election, int level) {
        if (level >= levels) {
            throw new DamagedRegionException("an election with too many levels", leader(election));
        }
        return leader(election) + plan.head + (long) level * plan.level;
    }

    /** The verdict of the level whose words begin at {@code level}. */
    long verdict(long level) {
        return level + plan.verdict;
    }

    /** Checks a seat number that was read from the region. */
    int seat(int number, long readAt) {
        if (number >= seats) {
            throw new DamagedRegionException("a participant that does not exist", readAt);
        }
        return number;
    }

    private static int levels(int seats) {
        return Integer.SIZE - Integer.numberOfLeadingZeros(seats);
    }
}
