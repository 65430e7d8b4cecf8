package io.manyword.storage.journal;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a journal's directory held at one moment, going by the names. Files of other names are left alone. */
public final class JournalFiles {
    /** Marks the position before which segments were given up, beyond what the newest checkpoint says. */
    private static final String FLOOR_SUFFIX = ".floor";

    private static final Pattern NAME = Pattern.compile(
            "([0-7][0-9a-f]{15})(?:-([0-9a-f]{16}))?(\\.era|\\.log|\\.checkpoint|\\.unused|\\.floor)(\\.[0-9a-f]{16}\\.draft)?");

    private record Name(String text, long first, long second, String suffix, boolean draft) {
        boolean is(String wanted) {
            return suffix.equals(wanted) && !draft;
        }
    }

    private final Directory directory;
    private final List<Name> names;

    public JournalFiles(Directory directory) {
        this.directory = directory;
        names = directory.list().stream()
                .map(NAME::matcher)
                .filter(Matcher::matches)
                .map(JournalFiles::parse)
                .toList();
    }

    /**
     * Null if the directory holds no journal.
     *
     * @throws JournalException if other files show that there was a newer era
     */
    public @Nullable Era newestEra() {
        // The listing is not atomic, so an era may have been passed over just as it appeared. Hence it is read by name.
        long newest = names.stream()
                .filter(name -> name.is(Era.SUFFIX) || name.is(Segments.SUFFIX))
                .mapToLong(Name::first)
                .max()
                .orElse(0);
        if (newest == 0 && checkpoints().allMatch(checkpoint -> checkpoint.mayBeUnused(directory))) {
            return null;
        }
        Era era = Era.read(directory, Math.max(newest, 1));
        while (new EraNotes(directory, era).hasSuccessor()) {
            era = Era.read(directory, era.number() + 1);
        }
        return era;
    }

    /** All eras up to that one, oldest first. */
    static List<Era> erasUpTo(Directory directory, Era newest) {
        return LongStream.rangeClosed(1, newest.number())
                .mapToObj(number -> number == newest.number() ? newest : Era.read(directory, number))
                .toList();
    }

    Checkpoint newestCheckpoint(long lineage) {
        long start = newestCheckpointStart(lineage);
        if (start < 0) {
            throw JournalException.damaged(directory, "it has no checkpoint");
        }
        return new Checkpoint(start, lineage);
    }

    /** Negative if there is none. */
    long newestCheckpointStart(long lineage) {
        return highest(Checkpoint.SUFFIX, lineage);
    }

    /** Negative if no floor is marked. */
    long markedFloor(long lineage) {
        return highest(FLOOR_SUFFIX, lineage);
    }

    /** The checkpoints that are being written, or whose writers died. */
    List<String> checkpointDrafts() {
        return names.stream()
                .filter(name -> name.draft() && name.suffix().equals(Checkpoint.SUFFIX))
                .map(Name::text)
                .toList();
    }

    LongStream segmentsOf(Era era) {
        return names.stream()
                .filter(name -> name.is(Segments.SUFFIX) && name.first() == era.number())
                .mapToLong(Name::second);
    }

    /** Deletes what a durable checkpoint has made needless. Eras stay, so that their numbers are never won again. */
    void deleteBefore(Era era, long checkpointStart, long floor) {
        for (Name name : names) {
            boolean needless =
                    switch (name.suffix()) {
                        case Segments.SUFFIX ->
                            name.first() <= era.number() && name.second() < floor / era.segmentBytes();
                        case Checkpoint.SUFFIX, Checkpoint.UNUSED_SUFFIX -> name.first() < checkpointStart;
                        case FLOOR_SUFFIX -> name.first() < floor;
                        default -> name.draft() && name.first() <= era.number();
                    };
            if (needless) {
                directory.delete(name.text());
            }
        }
    }

    /** Gives up what is kept for change feeds alone: everything before the start of a durable checkpoint. */
    void forgetBefore(Era era, long checkpointStart) {
        // An empty file fits on a full disk.
        directory
                .create(String.format("%016x-%016x%s", checkpointStart, era.lineage(), FLOOR_SUFFIX))
                .close();
        directory.sync();
        deleteBefore(era, checkpointStart, checkpointStart);
    }

    LongStream eraNumbers() {
        return names.stream().filter(name -> name.is(Era.SUFFIX)).mapToLong(Name::first);
    }

    private Stream<Checkpoint> checkpoints() {
        return names.stream()
                .filter(name -> name.is(Checkpoint.SUFFIX))
                .map(name -> new Checkpoint(name.first(), name.second()));
    }

    private long highest(String suffix, long lineage) {
        return names.stream()
                .filter(name -> name.is(suffix) && name.second() == lineage)
                .mapToLong(Name::first)
                .max()
                .orElse(-1);
    }

    private static Name parse(Matcher name) {
        long second = name.group(2) == null ? 0 : Long.parseUnsignedLong(name.group(2), 16);
        return new Name(name.group(), Long.parseLong(name.group(1), 16), second, name.group(3), name.group(4) != null);
    }
}
