package io.manyword.memory;

/** Numbered locks that their holder loses only by releasing them or dying. Getting one proves that it was unheld. */
public interface Liveness extends AutoCloseable {
    /** Names the set of locks. A lock proves nothing about a process that used a set with another identity. */
    FileIdentity identity();

    /** With the inode, names the same set after a new mount has given it another device number. */
    default long birth() {
        return 0;
    }

    /** Never waits. False if anyone holds the lock, in this process or another. */
    boolean tryLock(int number);

    /** Never waits. Takes a lock that other processes may share. False if one holds it alone, or this process holds it. */
    boolean tryToShare(int number);

    /** Whether anyone shares one of so many locks. While it looks, nobody can begin to. */
    boolean isShared(int first, int count);

    void unlock(int number);

    /** Call it after unlocking. */
    @Override
    void close();
}
