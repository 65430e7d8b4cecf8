package io.manyword.replication.raft;

import io.manyword.memory.Uninterruptibly;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.grpc.RaftServerProtocolServiceGrpc;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.thirdparty.io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import org.apache.ratis.thirdparty.io.grpc.Metadata;
import org.apache.ratis.thirdparty.io.grpc.ServerCall;
import org.apache.ratis.thirdparty.io.grpc.ServerCallHandler;
import org.apache.ratis.thirdparty.io.grpc.ServerInterceptor;
import org.apache.ratis.thirdparty.io.grpc.Status;

/**
 * Stands between the other members and this node's Raft server. It only drops or delays their messages, which Raft must survive
 * in any case.
 */
public final class Intake implements ServerInterceptor {
    /** What a node knows of its own past, and so whom it may listen to. */
    public enum Past {
        /** It has all that it ever acknowledged. */
        KNOWN,
        /** It may be new or wiped. It hears only members that have stood for election with an empty log. */
        DOUBTFUL,
        /** It may have lost a log. It refuses elections, and leaders too until {@link Intake#admitLeadersFrom}. */
        LOST
    }

    private static final long PAUSE_NANOS = 1_000_000;
    private static final long NO_LIMIT = Long.MAX_VALUE;

    /** How many messages it has dropped, and how many it has held back. */
    final AtomicLong refusals = new AtomicLong();

    final AtomicLong delays = new AtomicLong();

    private final Set<ByteString> blankCandidates = ConcurrentHashMap.newKeySet();
    private final long usualLead;
    private final LongSupplier committedBytes;
    private final Turnstile turnstile;
    private volatile Past past;
    private volatile long lowestTerm = Long.MAX_VALUE;
    private volatile long byteLimit = NO_LIMIT;
    private volatile boolean closed;

    /** How far the log may be ahead of the store. It is more than usual only while the store works off a backlog. */
    private long lead = NO_LIMIT;

    private long seenRefusals;

    /** @param usualLead in the bytes that {@code committedBytes} counts */
    Intake(Past past, long usualLead, LongSupplier committedBytes, Turnstile turnstile) {
        this.past = past;
        this.usualLead = usualLead;
        this.committedBytes = committedBytes;
        this.turnstile = turnstile;
    }

    /** For a node that abstains. It has forgotten its term, and would otherwise follow a leader that is long deposed. */
    public void admitLeadersFrom(long term) {
        lowestTerm = term;
    }

    /** Since the last call. On the node's main thread. */
    public boolean hasNewRefusals() {
        long before = seenRefusals;
        seenRefusals = refusals.get();
        return seenRefusals > before;
    }

    /** For a node whose past was doubtful, and that has turned out to be a first member of its group. */
    public void admitAll() {
        past = Past.KNOWN;
    }

    /** From now on the log gets no further ahead of the store than it is, or than is usual. On the node's main thread. */
    public void noteFollowed(long bytes) {
        lead = Math.max(usualLead, Math.min(lead, committedBytes.getAsLong() - bytes));
        byteLimit = bytes + lead;
    }

    /** A store that is being rebuilt will need every entry after its copy, and the leader does not keep them for it. */
    public void takeEverything() {
        lead = NO_LIMIT;
        byteLimit = NO_LIMIT;
    }

    /** Whether it takes no entries just now, by its own choice. */
    public boolean holdsBack() {
        return isFull() || (past != Past.KNOWN && lowestTerm == Long.MAX_VALUE);
    }

    @Override
    public <Q, A> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
        ServerCall.Listener<Q> ratis = next.startCall(call, headers);
        boolean isOfMember = RaftServerProtocolServiceGrpc.SERVICE_NAME.equals(
                call.getMethodDescriptor().getServiceName());
        return isOfMember ? new Filter<>(call, ratis) : ratis;
    }

    boolean isFull() {
        return committedBytes.getAsLong() > byteLimit;
    }

    void close() {
        closed = true;
    }

    private boolean admits(Object message) {
        return switch (past) {
            case KNOWN -> true;
            case DOUBTFUL -> isOfBlankCandidate(message);
            case LOST ->
                (message instanceof AppendEntriesRequestProto append && append.getLeaderTerm() >= lowestTerm)
                        || (message instanceof InstallSnapshotRequestProto snapshot
                                && snapshot.getLeaderTerm() >= lowestTerm);
        };
    }

    private boolean isOfBlankCandidate(Object message) {
        if (message instanceof RequestVoteRequestProto vote
                && vote.getCandidateLastEntry().getTerm() == 0) {
            blankCandidates.add(vote.getServerRequest().getRequestorId());
            return true;
        }
        return message instanceof AppendEntriesRequestProto append
                && blankCandidates.contains(append.getServerRequest().getRequestorId());
    }

    /** Each call has a thread to itself, and heartbeats have a call of their own, so waiting here delays only entries. */
    private final class Filter<Q> extends SimpleForwardingServerCallListener<Q> {
        private final ServerCall<Q, ?> call;
        private boolean refused;
        private boolean asksForVote;

        Filter(ServerCall<Q, ?> call, ServerCall.Listener<Q> ratis) {
            super(ratis);
            this.call = call;
        }

        @Override
        public void onMessage(Q message) {
            if (refused) {
                return;
            }
            if (!admits(message)) {
                refused = true;
                refusals.incrementAndGet();
                call.close(
                        Status.UNAVAILABLE.withDescription("It may have lost its log, and has not caught up yet"),
                        new Metadata());
                return;
            }
            if (message instanceof AppendEntriesRequestProto append && append.getEntriesCount() > 0) {
                await(() -> !isFull() && turnstile.tryToPass(append, () -> super.onMessage(message)));
            } else if (message instanceof InstallSnapshotRequestProto snapshot) {
                await(() -> turnstile.tryToPass(snapshot, () -> super.onMessage(message)));
            } else {
                asksForVote = message instanceof RequestVoteRequestProto;
                super.onMessage(message);
            }
        }

        @Override
        public void onHalfClose() {
            if (asksForVote) {
                // gRPC hands over the message of such a call only now.
                turnstile.pass(super::onHalfClose);
            } else if (!refused) {
                super.onHalfClose();
            }
        }

        /** Drops the message, and the rest of its call, if nobody waits for the answer any more. */
        private void await(BooleanSupplier passes) {
            if (!passes.getAsBoolean()) {
                delays.incrementAndGet();
                do {
                    Uninterruptibly.parkNanos(PAUSE_NANOS);
                    refused = closed || call.isCancelled();
                } while (!refused && !passes.getAsBoolean());
            }
        }
    }
}
