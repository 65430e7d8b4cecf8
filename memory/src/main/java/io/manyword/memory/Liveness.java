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

    void unlock(int number);

    /** Call it after unlocking. */
    @Override
    void close();
}
