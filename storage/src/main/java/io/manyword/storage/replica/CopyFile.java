package io.manyword.storage.replica;

import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.RowAddress;
import io.manyword.storage.catalog.CatalogRecords;
import io.manyword.storage.catalog.Kinds;
import io.manyword.storage.catalog.LimitsLog;
import io.manyword.storage.file.Header;
import io.manyword.storage.journal.DiskDirectory;
import io.manyword.storage.journal.Records;
import io.manyword.storage.recovery.Replacement;
import io.manyword.storage.role.MembershipKind;
import io.manyword.storage.role.RoleWords;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;

/**
 * A physical copy of a member's store, as it travels to another member: four words for the header's salt and limits,
 * the records of a checkpoint, a zero word, and a CRC-32C of all that.
 */
public record CopyFile(Path path) {
    private static final int BUFFER_BYTES = 1 << 16;
    private static final long PAUSE_NANOS = 1_000_000;

    /**
     * Fills the file, which must exist, while writers run.
     *
     * @param givesUp ends the wait for the copy's last commits to be confirmed
     * @return the index of the log that the copy has followed, or -1 if the member could not make one
     */
    public long write(Member source, BooleanSupplier givesUp) throws IOException {
        long turn = source.turns();
        Ledger saved = source.save();
        if (!saved.isFounded()) {
            return -1;
        }
        try (CheckedOutputStream out = new CheckedOutputStream(
                new BufferedOutputStream(new FileOutputStream(path.toFile()), BUFFER_BYTES), new CRC32C())) {
            Header header = source.store.contents.header;
            Limits limits = header.limits();
            put(out, new long[] {header.salt(), limits.slots(), limits.writtenRows(), limits.readRows()}, 4);
            Records.Sink sink = (type, body, words) -> {
                put(out, new long[] {LogRecord.lead(type, 1 + words)}, 1);
                put(out, body, words);
            };
            long position = source.store.durability.copy(sink);
            long[] progress = source.progressOfCopy(position);
            for (; progress == null && !givesUp.getAsBoolean(); progress = source.progressOfCopy(position)) {
                LockSupport.parkNanos(PAUSE_NANOS);
            }
            if (progress == null || source.turns() != turn || source.words.standing() == RoleWords.Standing.CONDEMNED) {
                return -1;
            }
            LimitsLog.write(source.store.contents, sink);
            if (progress.length > 0) {
                putRow(sink, source.membership.id(), MembershipKind.PROGRESS, progress);
            }
            put(out, new long[1], 1);
            put(out, new long[] {out.getChecksum().getValue()}, 1);
            return saved.index();
        }
    }

    /** Throws unless the file is whole. */
    public void check() throws IOException {
        read((type, body, words) -> {});
    }

    /**
     * Puts the copy in the place of a store, whose openers then find it replaced. After a kill or a power cut, call it again.
     * It does not wait for processes that have the old store open, whose gate must be closed.
     */
    public void install(Path store, Path journal, Kinds kinds) throws IOException {
        DiskDirectory directory = new DiskDirectory(journal, store);
        install(new Replacement(store, directory, directory.permissions(), kinds));
    }

    /** The same, for a journal in any kind of directory. */
    public void install(Replacement replacement) throws IOException {
        replacement.run(header(), (sink, lineage) -> {
            int[] membership = {-1};
            read((type, body, words) -> {
                if (type == Records.DEFINE
                        && CatalogRecords.decode(body, words).definition().equals(MembershipKind.DEFINITION)) {
                    membership[0] = (int) body[0];
                }
                if (type == Records.SWITCH) {
                    // Its position is one of the source's journal. Here it lies before every record.
                    body[1] = 0;
                }
                sink.accept(type, body, words);
            });
            putRow(sink, membership[0], MembershipKind.OWN, lineage, 0, 0);
        });
    }

    private Header header() throws IOException {
        try (InputStream in = new FileInputStream(path.toFile())) {
            long[] words = take(in, 4);
            return new Header(new Limits((int) words[1], (int) words[2], (int) words[3]), words[0]);
        }
    }

    private void read(Records.Sink sink) throws IOException {
        long size = Files.size(path);
        try (CheckedInputStream in = new CheckedInputStream(
                new BufferedInputStream(new FileInputStream(path.toFile()), BUFFER_BYTES), new CRC32C())) {
            take(in, 4);
            for (long lead = take(in, 1)[0]; lead != 0; lead = take(in, 1)[0]) {
                int words = LogRecord.words(lead) - 1;
                if (words < 0 || words > size / Long.BYTES) {
                    throw damaged();
                }
                sink.accept(LogRecord.type(lead), take(in, words), words);
            }
            if (in.getChecksum().getValue() != take(in, 1)[0]) {
                throw damaged();
            }
        }
    }

    private static void putRow(Records.Sink sink, int membership, int array, long... value) {
        long[] body = new long[1 + value.length];
        body[0] = RowAddress.of(membership, array, 0);
        System.arraycopy(value, 0, body, 1, value.length);
        sink.accept(LogRecord.ROWS, body, body.length);
    }

    private static void put(OutputStream out, long[] words, int count) {
        ByteBuffer bytes = ByteBuffer.allocate(count * Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asLongBuffer().put(words, 0, count);
        try {
            out.write(bytes.array());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private long[] take(InputStream in, int count) throws IOException {
        byte[] bytes = in.readNBytes(count * Long.BYTES);
        if (bytes.length < count * Long.BYTES) {
            throw damaged();
        }
        long[] words = new long[count];
        ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asLongBuffer().get(words);
        return words;
    }

    private IOException damaged() {
        return new IOException(
                path + " is cut short or does not match its checksum. Delete it, and the node fetches another copy.");
    }
}
