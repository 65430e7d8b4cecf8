package io.manyword.storage.journal;

import io.manyword.engine.rows.OutOfLine;
import java.util.concurrent.ThreadLocalRandom;

/** A file of records that gets its name only once it is whole and durable. */
final class Draft implements Records.Sink, AutoCloseable {
    static final String SUFFIX = ".draft";

    private static final int WRITE_BYTES = 256 * 1024;

    /** Compiled into a checkpoint's loop, the JDK's writing would keep the JIT from the writers' code for long. */
    private static final OutOfLine.Action<Draft> FLUSH = (draft, unused) -> draft.flush();

    private final Directory directory;
    private final String name;
    private final String draftName;
    private final long seed;
    private final Directory.File file;
    private final Records buffer = new Records();
    private long position;
    private int filled;

    Draft(Directory directory, String name, long seed) {
        this.directory = directory;
        this.name = name;
        this.seed = seed;
        draftName =
                String.format("%s.%016x%s", name, ThreadLocalRandom.current().nextLong(), SUFFIX);
        file = directory.create(draftName);
    }

    @Override
    public void accept(int type, long[] body, int words) {
        filled = buffer.put(filled, type, body, words, seed + position + filled);
        if (filled >= WRITE_BYTES) {
            OutOfLine.run(FLUSH, this, 0);
        }
    }

    /** Fills the file with zeros up to that size. */
    void padTo(long size) {
        flush();
        file.write(position, new byte[(int) (size - position)], 0, (int) (size - position));
        position = size;
    }

    /** False if someone else's file has the name, or has made this one needless. */
    boolean publish() {
        flush();
        file.sync();
        boolean linked = directory.link(draftName, name);
        directory.sync();
        return linked;
    }

    @Override
    public void close() {
        file.close();
        directory.delete(draftName);
    }

    private void flush() {
        file.write(position, buffer.bytes, 0, filled);
        position += filled;
        filled = 0;
    }
}
