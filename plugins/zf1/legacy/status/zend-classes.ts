/** What follows `Zend_Controller_` in the names of ZF1's own classes. */
const controllerClasses = [
  'Action(_Exception|_Interface|_HelperBroker.*)?',
  'Action_Helper_(Abstract|ActionStack|AjaxContext|AutoComplete.*|Cache|ContextSwitch|FlashMessenger|Json|Redirector|Url|ViewRenderer)',
  'Plugin_(Abstract|ActionStack|Broker|ErrorHandler|PutHandler)',
  '(Dispatcher|Request|Response|Router)_.*',
  'Exception',
  'Front',
];
const zendClass = new RegExp(`^Zend_(?!Controller_)|^Zend_Controller_(${controllerClasses.join('|')})$`, 'i');

/** Whether a class is ZF1's. Applications often give its prefix to their own plugins, helpers and base controllers. */
export const isZendClass = (name: string): boolean => zendClass.test(name);
