package io.manyword.replication.raft;

import java.lang.reflect.Field;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.raftlog.segmented.SegmentedRaftLog;
import org.apache.ratis.util.AwaitToRun;

/**
 * The thread with which Ratis empties its cache of the log. Ratis 3.3.0 waits for that thread's end while it holds the log's lock, so its
 * close hangs for ever if the thread wants the lock just then. It has no call that ends the thread sooner.
 */
final class CacheEviction {
    private CacheEviction() {}

    /** Comes before the server's close, with no lock held. */
    static void stop(RaftLog log) {
        try {
            Field field = SegmentedRaftLog.class.getDeclaredField("cacheEviction");
            field.setAccessible(true);
            ((AwaitToRun) field.get(log)).close();
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("This is not the version of Ratis that Manyword was built with. Use 3.3.0.", e);
        }
    }
}
