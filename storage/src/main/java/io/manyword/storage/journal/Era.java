package io.manyword.storage.journal;

import io.manyword.engine.rows.Limits;
import io.manyword.storage.file.Header;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of the journal that one store file wrote. It ends where the next begins.
 *
 * @param version of the format: from 2 on, the era's file has {@link EraNotes}
 * @param lineage a random number that the journal and its store share
 * @param token names the draft of the store that recovery built for this era; in the first, it is the store's claim
 * @param store the path of the store file
 */
public record Era(
        int version, long number, long start, long lineage, int segmentBytes, long token, Header header, String store) {
    /** The version of new eras. */
    public static final int VERSION = 2;

    static final String SUFFIX = ".era";

    private static final int FIXED_WORDS = 11;

    /** An era of the present version. */
    public Era(long number, long start, long lineage, int segmentBytes, long token, Header header, String store) {
        this(VERSION, number, start, lineage, segmentBytes, token, header, store);
    }

    /** The JDK takes milliseconds to link the one that it would generate, and a commit's first drain would wait for that. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Era era && Arrays.equals(body(), era.body());
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(body());
    }

    static String fileName(long number) {
        return String.format("%016x%s", number, SUFFIX);
    }

    public Era next(long nextStart, long nextToken, String nextStore) {
        return new Era(number + 1, nextStart, lineage, segmentBytes, nextToken, header, nextStore);
    }

    /** Recovery does this before it reads, so that a store that still runs cannot sync what recovery would miss. */
    public void close(Directory directory) {
        directory.create(closedName()).close();
    }

    boolean isClosed(Directory directory) {
        return directory.has(closedName());
    }

    /** False if another era has the number. Either way, the era of that number is then durable. */
    public boolean publish(Directory directory) {
        boolean published;
        try {
            published = tryToPublish(directory);
        } catch (UncheckedIOException e) {
            // Recovery must work on a full disk too.
            if (!JournalSpace.freeForEra(directory, this)) {
                throw e;
            }
            published = tryToPublish(directory);
        }
        if (published) {
            announce(directory);
        }
        return published;
    }

    /** Once the era is durable, leaves word of it outside its own files, so that losing them all does not go unseen. */
    void announce(Directory directory) {
        try {
            if (number == 1) {
                new Checkpoint(start, lineage).markUsed(directory);
            } else {
                new EraNotes(directory, read(directory, number - 1)).noteSuccessor();
            }
        } catch (UncheckedIOException | JournalException e) {
            System.getLogger("io.manyword").log(System.Logger.Level.DEBUG, "Could not announce an era", e);
        }
    }

    /** Writes a lost file again, in place. That does no harm however late, since the record never changes. */
    void restore(Directory directory, long synced, boolean succeeded) {
        try (Directory.File file = directory.create(fileName(number))) {
            // The notes go first: without them, the era would pass for an empty one.
            new EraNotes(directory, this).restore(file, synced, succeeded);
            long[] body = body();
            Records record = new Records();
            int length = record.put(0, Records.ERA, body, body.length, number);
            file.write(0, record.bytes, 0, length);
            file.sync();
        }
    }

    int recordBytes() {
        return (1 + body().length) * Long.BYTES;
    }

    private boolean tryToPublish(Directory directory) {
        try (Draft draft = new Draft(directory, fileName(number), number)) {
            long[] body = body();
            draft.accept(Records.ERA, body, body.length);
            if (version > 1) {
                draft.padTo(new EraNotes(directory, this).end());
            }
            return draft.publish();
        }
    }

    private long[] body() {
        byte[] path = store.getBytes(StandardCharsets.UTF_8);
        Limits limits = header.limits();
        long[] fixed = {
            version,
            number,
            start,
            lineage,
            segmentBytes,
            token,
            header.salt(),
            limits.slots(),
            limits.writtenRows(),
            limits.readRows(),
            path.length
        };
        int pathBytes = BitUtil.align(path.length, Long.BYTES);
        long[] body = Arrays.copyOf(fixed, FIXED_WORDS + pathBytes / Long.BYTES);
        ByteBuffer.wrap(Arrays.copyOf(path, pathBytes))
                .order(ByteOrder.LITTLE_ENDIAN)
                .asLongBuffer()
                .get(body, FIXED_WORDS, body.length - FIXED_WORDS);
        return body;
    }

    static Era read(Directory directory, long number) {
        Era era = find(directory, number);
        if (era == null) {
            throw JournalException.damaged(
                    directory, fileName(number) + " is missing, is cut short or does not match its checksum");
        }
        return era;
    }

    /** Null unless the file is there and whole. */
    static @Nullable Era find(Directory directory, long number) {
        try (Directory.File file = directory.open(fileName(number))) {
            if (file == null) {
                return null;
            }
            RecordReader reader = new RecordReader(file::read, 0, number);
            if (!reader.next(Long.MAX_VALUE) || reader.type() != Records.ERA || reader.count() == 0) {
                return null;
            }
            long[] body = reader.body();
            if (body[0] < 1 || body[0] > VERSION) {
                throw new JournalException(
                        directory,
                        "has format version " + body[0]
                                + ", which is newer than this library reads. Upgrade Manyword.");
            }
            ByteBuffer path = ByteBuffer.allocate((reader.count() - FIXED_WORDS) * Long.BYTES)
                    .order(ByteOrder.LITTLE_ENDIAN);
            path.asLongBuffer().put(body, FIXED_WORDS, reader.count() - FIXED_WORDS);
            Header header = new Header(new Limits((int) body[7], (int) body[8], (int) body[9]), body[6]);
            Era era = new Era(
                    (int) body[0],
                    body[1],
                    body[2],
                    body[3],
                    (int) body[4],
                    body[5],
                    header,
                    new String(path.array(), 0, (int) body[10], StandardCharsets.UTF_8));
            return era.version == 1 || file.size() >= new EraNotes(directory, era).end() ? era : null;
        }
    }

    String closedName() {
        return String.format("%016x.closed", number);
    }
}
