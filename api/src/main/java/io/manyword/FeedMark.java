package io.manyword;

import io.manyword.storage.journal.Era;
import io.manyword.storage.journal.Journal;
import io.manyword.storage.journal.JournalReader;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A feed's position, with what it takes to tell later whether a recovery has taken back a commit that the feed had shown.
 * Save it as its {@link #toString}, and go on with {@link FeedOptions#from(FeedMark)}.
 */
public final class FeedMark {
    private static final Pattern TEXT = Pattern.compile("(\\d{1,18}):(\\d{1,18}):([1-9]\\d{0,17}):([0-9a-f]{1,16})");

    private final long position;

    /** The end of the furthest commit that was shown. */
    final long shown;

    private final long era;
    final long lineage;

    FeedMark(long position, long shown, Era era) {
        this(position, shown, era.number(), era.lineage());
    }

    FeedMark(long position, long shown, long era, long lineage) {
        this.position = position;
        this.shown = shown;
        this.era = era;
        this.lineage = lineage;
    }

    /**
     * Reads what {@link #toString} wrote.
     *
     * @throws IllegalArgumentException for any other text
     */
    public static FeedMark parse(String text) {
        Matcher parts = TEXT.matcher(text.strip());
        if (!parts.matches()) {
            throw new IllegalArgumentException(
                    "\"" + text + "\" is not a feed's mark. Give the whole text of one, such as 4096:4096:1:5f3a9c01.");
        }
        return new FeedMark(
                Long.parseLong(parts.group(1)),
                Long.parseLong(parts.group(2)),
                Long.parseLong(parts.group(3)),
                Long.parseUnsignedLong(parts.group(4), 16));
    }

    /** As {@link ChangeFeed#position}. */
    public long position() {
        return position;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof FeedMark mark && toString().equals(mark.toString());
    }

    @Override
    public int hashCode() {
        return toString().hashCode();
    }

    @Override
    public String toString() {
        return position + ":" + shown + ":" + era + ":" + Long.toHexString(lineage);
    }

    /** The same place in the journal as it is now. */
    FeedMark checked(Store store, Journal journal) {
        try (JournalReader reader = new JournalReader(journal.directory())) {
            Era now = reader.newestEra();
            if (now.lineage() != lineage || now.number() < era) {
                throw new PositionLostException("The mark " + this + " is not from the journal that " + store
                        + " has now. Take a snapshot, and go on from its position.");
            }
            long cut = reader.endOf(era);
            FeedMark resume = new FeedMark(Math.min(position, cut), Math.min(shown, cut), now);
            if (shown > cut) {
                throw new TakenBackException(store.toString(), cut, resume);
            }
            return resume;
        }
    }
}
