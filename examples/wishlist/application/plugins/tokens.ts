import { tokens } from 'forecourt/plugins/tokens';

export default tokens();
