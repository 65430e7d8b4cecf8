/**
 * Transactions over rows of words.
 *
 * <p>A row is a head word, a pin word and a <em>home</em> for its value. The head is the row's version and says
 * where the value is: at home, or <em>away</em> in a spare buffer. A version never comes back once it is replaced.
 *
 * <p><b>Solo commit.</b> The client saves each old value in a spare buffer of its own, pins the rows that it only
 * read, marks the heads of those that it writes, overwrites their homes, and decides with one CAS on its status. The
 * marks stay as the rows' new versions, so k written rows cost k + 1 CAS. Until the decision, readers take the saved
 * values. The decision is the linearization point. Of a wide row it saves and writes only the changed parts, as a {@link Patch}.
 *
 * <p><b>Reset.</b> Whoever is held up by an undecided operation aborts it with a CAS on its status. The victim may
 * still be writing the home, now or in an hour, so the row is pointed at the saved value instead and the victim stays
 * the home's <em>holder</em>. Others go on committing to the row by exchanging their spares for its buffer. When the
 * victim wakes, or its slot is taken over, it copies the current value home and keeps that buffer in place of the one
 * that it lost. Buffers are thus never freed, and a stopped client pins only its own share.
 *
 * <p><b>Invariants.</b>
 *
 * <ol>
 *   <li>A client advances its sequence number only after every mark of an aborted operation, and every pending mark,
 *       is gone. So a mark that outlives its operation is a committed version.
 *   <li>A home is written only by the client whose mark replaced an at-home version, until that client commits or
 *       brings the row home.
 *   <li>Every buffer is either in one client's spare list or holds one away row, whose holder is one buffer short.
 * </ol>
 */
@NullMarked
package io.manyword.engine.rows;

import org.jspecify.annotations.NullMarked;
