package io.manyword.benchmarks.index;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.lmdbjava.DirectBufferProxy;
import org.lmdbjava.Env;
import org.lmdbjava.EnvFlags;

/** What the LMDB contenders share: a writable map that is never synced. */
public final class Lmdb {
    private static final long MAP_BYTES = 1L << 31;

    private Lmdb() {}

    public static Env<DirectBuffer> open(Path file) {
        return Env.create(DirectBufferProxy.PROXY_DB)
                .setMapSize(MAP_BYTES)
                .setMaxDbs(2)
                .open(
                        file.toFile(),
                        EnvFlags.MDB_NOSUBDIR,
                        EnvFlags.MDB_NOTLS,
                        EnvFlags.MDB_WRITEMAP,
                        EnvFlags.MDB_NOSYNC,
                        EnvFlags.MDB_NOMETASYNC);
    }

    public static UnsafeBuffer offHeap(int words) {
        return new UnsafeBuffer(ByteBuffer.allocateDirect(words * Long.BYTES));
    }
}
