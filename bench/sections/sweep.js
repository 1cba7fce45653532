module.exports = require('../sweep');
