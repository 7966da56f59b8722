import { decodeHTMLStrict } from 'entities/decode';

/** The entities of HTML 4 beyond ASCII. */
const names = `nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3
  acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde
  Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc
  Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml
  aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc
  otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml OElig oelig Scaron scaron Yuml fnof
  circ tilde Alpha Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu Nu Xi Omicron Pi Rho Sigma
  Tau Upsilon Phi Chi Psi Omega alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi
  omicron pi rho sigmaf sigma tau upsilon phi chi psi omega thetasym upsih piv ensp emsp thinsp zwnj zwj
  lrm rlm ndash mdash lsquo rsquo sbquo ldquo rdquo bdquo dagger Dagger bull hellip permil prime Prime
  lsaquo rsaquo oline frasl euro image weierp real trade alefsym larr uarr rarr darr harr crarr lArr uArr
  rArr dArr hArr forall part exist empty nabla isin notin ni prod sum minus lowast radic prop infin ang
  and or cap cup int there4 sim cong asymp ne equiv le ge sub sup nsub sube supe oplus otimes perp sdot
  lceil rceil lfloor rfloor loz spades clubs hearts diams`;

let byCharacter: Map<string, string> | undefined;

/** The entity that HTML 4 has for a character, if it has one. */
export function entityFor(character: string): string | undefined {
  byCharacter ??= new Map([
    ...names.split(/\s+/).map((name) => [decodeHTMLStrict(`&${name};`), `&${name};`] as const),
    // HTML 5 gave these two names to other characters.
    ['\u2329', '&lang;'],
    ['\u232a', '&rang;'],
  ]);
  return byCharacter.get(character);
}

/** Whether HTML 4 has this entity, such as `&eacute;`. */
export function isEntity(entity: string): boolean {
  return /^&(amp|lt|gt|quot|lang|rang);$/.test(entity) || entityFor(decodeHTMLStrict(entity)) === entity;
}
