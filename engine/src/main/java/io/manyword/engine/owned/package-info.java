/**
 * An array of words that a function changes while its client owns them. <b>It blocks.</b>
 *
 * <p>Ownership comes from {@link io.manyword.engine.krmw.BLocalRmw}, and decides only whose turn it is. The values are
 * transactional rows, and the owner stores its results with one commit. So a death tears no update, a read needs no
 * ownership, and whatever copies or journals rows does so for these words too.
 */
@NullMarked
package io.manyword.engine.owned;

import org.jspecify.annotations.NullMarked;
