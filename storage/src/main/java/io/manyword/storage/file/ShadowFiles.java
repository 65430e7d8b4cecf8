package io.manyword.storage.file;

import io.manyword.engine.rows.RowFormat;
import io.manyword.engine.rows.Shadow;
import io.manyword.memory.Blanks;
import io.manyword.memory.ExistingFile;
import io.manyword.memory.FilePermissions;
import io.manyword.memory.FileProblems;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.memory.RefusedFileException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;

/**
 * Shadows as sparse files beside the store. A saved row lies at its own offset, with a flag where its head would be.
 * They are read and written, not mapped: a full disk is then an error and not a fault, and emptying one is safe.
 */
public record ShadowFiles(Path store) implements Shadow.Source {
    private static final long NEARLY_FULL_BYTES = 1 << 20;

    @Override
    public void create(long snapshotId) {
        try {
            FilePermissions permissions = FilePermissions.of(store);
            // The rename also removes a shadow that an earlier file at the store's path left behind.
            Blanks.use(store, blank -> {
                permissions.createShared(blank);
                Files.move(blank, path(snapshotId), StandardCopyOption.ATOMIC_MOVE);
            });
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public Shadow open(long snapshotId) {
        try {
            return new ShadowFile(ExistingFile.forWriting(path(snapshotId)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void discard(long snapshotId) {
        // Emptied first, since an idle writer keeps it open until its next commit.
        try (ExistingFile file = ExistingFile.forWriting(path(snapshotId))) {
            file.empty();
        } catch (IOException e) {
            System.getLogger("io.manyword").log(System.Logger.Level.DEBUG, "Could not empty " + path(snapshotId), e);
        }
        Blanks.remove(path(snapshotId));
    }

    /** A writer cannot say why it gave a snapshot up, so this looks at what it must have met. */
    public RuntimeException whyNotSaved(long snapshotId) {
        String fact = "a writer could not save a row's old value in ";
        if (FileProblems.freeBytes(store) < NEARLY_FULL_BYTES) {
            return new OutOfSpaceException(
                    "The snapshot failed, because " + fact + path(snapshotId)
                            + ": the disk is full. Free some space beside the store.",
                    null);
        }
        return new UncheckedIOException(new RefusedFileException(fact + FileProblems.described(path(snapshotId))
                + ". Every writer must be allowed to write that file, within its limits on files and its quota."
                + " Take the snapshot as the store's owner or as root, or put all the store's users in its group."));
    }

    private Path path(long snapshotId) {
        return store.resolveSibling(store.getFileName() + "." + snapshotId + ".shadow");
    }

    private static final class ShadowFile implements Shadow {
        private static final int HOME_WORD = RowFormat.HOME / Long.BYTES;

        private final ExistingFile file;
        private byte[] bytes = new byte[0];
        private LongBuffer view = LongBuffer.allocate(0);

        ShadowFile(ExistingFile file) {
            this.file = file;
        }

        @Override
        public boolean isSaved(long row) {
            read(row, Long.BYTES);
            return view.get(0) != 0;
        }

        @Override
        public void save(long row, long[] value, int words) {
            ensureCapacity(words * Long.BYTES);
            view.put(0, value, 0, words);
            write(row + RowFormat.HOME, words * Long.BYTES);
            view.put(0, 1);
            write(row, Long.BYTES);
        }

        @Override
        public void overlay(long firstRow, int rows, int words, long[] values) {
            int rowWords = RowFormat.bytes(words) / Long.BYTES;
            read(firstRow, rows * rowWords * Long.BYTES);
            boolean[] saved = new boolean[rows];
            boolean any = false;
            for (int row = 0; row < rows; row++) {
                saved[row] = view.get(row * rowWords) != 0;
                any |= saved[row];
            }
            if (any) {
                // One read may see a flag without the value that was written before it.
                read(firstRow, rows * rowWords * Long.BYTES);
                for (int row = 0; row < rows; row++) {
                    if (saved[row]) {
                        view.get(row * rowWords + HOME_WORD, values, row * words, words);
                    }
                }
            }
        }

        @Override
        public void close() {
            file.close();
        }

        private void ensureCapacity(int length) {
            if (bytes.length < length) {
                bytes = new byte[length];
                view = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asLongBuffer();
            }
        }

        private void read(long position, int length) {
            ensureCapacity(length);
            try {
                Arrays.fill(bytes, file.read(position, bytes, 0, length), length, (byte) 0);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        private void write(long position, int length) {
            try {
                file.write(position, bytes, 0, length);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
