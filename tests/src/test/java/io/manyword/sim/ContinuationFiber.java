package io.manyword.sim;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.List;

/** A fiber on the JDK's internal continuations, which switch far faster than threads. The runs are the same. */
final class ContinuationFiber implements Fiber {
    static final int FIRST_JDK = 21;
    static final List<String> JVM_OPTIONS = List.of(
            "--add-exports=java.base/jdk.internal.vm=ALL-UNNAMED", "--add-opens=java.base/java.lang=ALL-UNNAMED");
    static final boolean AVAILABLE = Runtime.version().feature() >= FIRST_JDK
            && Object.class.getModule().isExported("jdk.internal.vm", ContinuationFiber.class.getModule());

    private record Calls(MethodHandle create, MethodHandle run, MethodHandle suspend) {}

    private static final Calls CALLS = AVAILABLE ? lookUp() : null;

    private static final VarHandle THREAD_LOCALS = AVAILABLE ? threadLocalsField() : null;

    private final Object continuation;

    /** Fibers share a thread, and must not share the buffers that the shipped code keeps for each thread. */
    private Object threadLocals;

    ContinuationFiber(Runnable body) {
        try {
            continuation = (Object) CALLS.create().invokeExact(body);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void resume() {
        Thread carrier = Thread.currentThread();
        Object carriers = THREAD_LOCALS.get(carrier);
        THREAD_LOCALS.set(carrier, threadLocals);
        try {
            CALLS.run().invokeExact(continuation);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        } finally {
            threadLocals = THREAD_LOCALS.get(carrier);
            THREAD_LOCALS.set(carrier, carriers);
        }
    }

    @Override
    public void suspend() {
        try {
            CALLS.suspend().invokeExact();
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    private static VarHandle threadLocalsField() {
        try {
            return MethodHandles.privateLookupIn(Thread.class, MethodHandles.lookup())
                    .unreflectVarHandle(Thread.class.getDeclaredField("threadLocals"));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Calls lookUp() {
        try {
            MethodHandles.Lookup lookup = MethodHandles.lookup();
            Class<?> type = Class.forName("jdk.internal.vm.Continuation");
            Class<?> scopeType = Class.forName("jdk.internal.vm.ContinuationScope");
            Object scope = scopeType.getConstructor(String.class).newInstance("simulator");
            return new Calls(
                    lookup.findConstructor(type, methodType(void.class, scopeType, Runnable.class))
                            .bindTo(scope)
                            .asType(methodType(Object.class, Runnable.class)),
                    lookup.findVirtual(type, "run", methodType(void.class))
                            .asType(methodType(void.class, Object.class)),
                    lookup.findStatic(type, "yield", methodType(boolean.class, scopeType))
                            .bindTo(scope)
                            .asType(methodType(void.class)));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
