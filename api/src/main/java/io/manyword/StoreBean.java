package io.manyword;

import java.lang.management.ManagementFactory;
import java.util.concurrent.ThreadLocalRandom;
import javax.management.JMException;
import javax.management.ObjectName;

/** One {@link Store} object's registration with JMX. */
final class StoreBean implements StoreMXBean {
    private final Store store;

    private StoreBean(Store store) {
        this.store = store;
    }

    /** Returns what unregisters it. */
    static Runnable register(Store store) {
        try {
            ObjectName name =
                    new ObjectName("io.manyword:type=Store,path=" + ObjectName.quote(store.toString()) + ",opener="
                            + Integer.toHexString(ThreadLocalRandom.current().nextInt()));
            ManagementFactory.getPlatformMBeanServer().registerMBean(new StoreBean(store), name);
            return () -> unregister(name);
        } catch (JMException e) {
            throw new IllegalStateException("Cannot register " + store + " with JMX: " + e.getMessage(), e);
        }
    }

    @Override
    public long getCommits() {
        return store.counters().commits();
    }

    @Override
    public long getRetries() {
        return store.counters().retries();
    }

    @Override
    public long getResets() {
        return store.counters().resets();
    }

    @Override
    public long getHelps() {
        return store.counters().helps();
    }

    @Override
    public long getTieBreaks() {
        return store.counters().tieBreaks();
    }

    @Override
    public long getFileBytes() {
        return store.status().fileBytes();
    }

    @Override
    public int getHeldSlots() {
        return store.status().heldSlots().size();
    }

    @Override
    public String getRole() {
        return store.replication().role().name();
    }

    @Override
    public boolean isPrimary() {
        return store.isPrimary();
    }

    @Override
    public long getTerm() {
        return store.replication().term();
    }

    @Override
    public long getLagBytes() {
        return store.replication().lagBytes();
    }

    private static void unregister(ObjectName name) {
        try {
            ManagementFactory.getPlatformMBeanServer().unregisterMBean(name);
        } catch (JMException e) {
            System.getLogger("io.manyword").log(System.Logger.Level.DEBUG, name + " was unregistered already", e);
        }
    }
}
